// The Things Stack v3. It omits every field that is zero, false or empty.
import { type Skipped, skipped } from '../../domain/observation';
import type { Reception, Uplink } from '../../domain/uplink';
import {
  BAD_CRC,
  type Modulation,
  NOT_LORA,
  buildServerUplink,
  buildUplink,
  codingRateOf,
  frequencyHzOf,
  modulationOf,
  modulationOfDataRate,
  receptionOf,
  snrOrOmittedZero,
} from '../radio';
import { believedTimeMs, timeMsOf } from '../time';
import {
  type Fields,
  base64AsHex,
  fieldsOf,
  identifierOf,
  isFields,
  listOf,
  locationOf,
  textOf,
  unsignedOf,
} from '../values';
import { DOWNLINK, type MessageContext, type MessageFormat, otherEvent } from './format';

/** Packet Broker gives every relayed gateway one id, so the forwarder's own fields come first. */
function gatewayIdOf(metadata: Fields): string | null {
  const { packet_broker: broker, gateway_ids: ids } = metadata;
  if (!isFields(broker)) return identifierOf(fieldsOf(ids).eui, 8) ?? textOf(fieldsOf(ids).gateway_id);
  const forwarder = [broker.forwarder_net_id, broker.forwarder_tenant_id, broker.forwarder_cluster_id];
  return (
    identifierOf(broker.forwarder_gateway_eui, 8) ??
    textOf(broker.forwarder_gateway_id) ??
    textOf(['packetbroker', ...forwarder].map(textOf).filter(Boolean).join('-'))
  );
}

function readReception(metadata: Fields): Reception {
  const rssi = metadata.rssi ?? metadata.channel_rssi ?? metadata.signal_rssi;
  const snr = snrOrOmittedZero(metadata.snr, rssi);
  return receptionOf(
    gatewayIdOf(metadata),
    metadata.antenna_index ?? 0,
    rssi,
    snr,
    locationOf(metadata.location),
  );
}

function readModulation(settings: Fields, { region }: MessageContext): Modulation | Skipped {
  const { lora, fsk, lrfhss } = fieldsOf(settings.data_rate);
  if (isFields(lora)) return modulationOf(lora.spreading_factor, lora.bandwidth);
  if (fsk || lrfhss) return NOT_LORA;
  return modulationOfDataRate(settings.data_rate_index, frequencyHzOf(settings.frequency), region);
}

function readRadio(frame: Fields, receivedAt: unknown, { arrivalMs }: MessageContext): Partial<Uplink> {
  const settings = fieldsOf(frame.settings);
  return {
    timeMs: believedTimeMs(timeMsOf(frame.received_at ?? receivedAt ?? settings.time), arrivalMs),
    frequencyHz: frequencyHzOf(settings.frequency),
    codingRate: codingRateOf(fieldsOf(fieldsOf(settings.data_rate).lora).coding_rate ?? settings.coding_rate),
    receptions: listOf(frame.rx_metadata).map(readReception),
  };
}

/** The still encrypted frame of a gateway's live data, as the console exports it. */
function readGatewayFrame(frame: Fields, context: MessageContext): Uplink | Skipped {
  if (!('rx_metadata' in frame)) return DOWNLINK;
  if (frame.crc_status === false) return BAD_CRC;
  const phyPayload = base64AsHex(frame.raw_payload);
  if (phyPayload === null) return skipped('malformed', "A gateway event's raw_payload is not base64.");
  const modulation = readModulation(fieldsOf(frame.settings), context);
  return buildUplink(modulation, Object.assign(readRadio(frame, null, context), { phyPayload }));
}

export const readThingsStack: MessageFormat = (message, context) => {
  if ('raw_payload' in message) return [readGatewayFrame(message, context)];
  const { end_device_ids: ids, uplink_message: frame, received_at: receivedAt } = message;
  if (!isFields(ids)) return null;
  if (message.simulated === true) {
    return [skipped('simulated', "Uplinks made up in The Things Stack's console are left out.")];
  }
  const devEui = identifierOf(ids.dev_eui, 8);
  const devAddr = identifierOf(ids.dev_addr, 4);
  const name = textOf(ids.device_id);
  const id = devEui ?? devAddr ?? name;
  if ('join_accept' in message && id !== null) {
    return [
      { kind: 'join', timeMs: believedTimeMs(timeMsOf(receivedAt), context.arrivalMs), id, name, devAddr },
    ];
  }
  if (!isFields(frame)) return [otherEvent('The Things Stack')];
  const position = locationOf(frame.decoded_payload) ?? locationOf(fieldsOf(frame.locations).user);
  return [
    buildServerUplink(
      readModulation(fieldsOf(frame.settings), context),
      Object.assign(readRadio(frame, receivedAt, context), {
        ...(position && { position }),
        name,
        devEui,
        devAddr,
        fCnt: unsignedOf(frame.f_cnt ?? 0),
        fPort: unsignedOf(frame.f_port ?? 0, 255),
        confirmed: frame.confirmed === true,
        payload: base64AsHex(frame.frm_payload ?? ''),
      }),
    ),
  ];
};
