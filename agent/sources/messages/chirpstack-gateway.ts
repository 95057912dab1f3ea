// Gateway events of chirpstack-gateway-bridge and chirpstack-mqtt-forwarder, as JSON.
import { type GatewayStats, type Skipped, skipped } from '../../domain/observation';
import type { Uplink } from '../../domain/uplink';
import { BAD_CRC, buildUplink } from '../radio';
import { type Fields, base64AsHex, listOf, locationOf, unsignedOf } from '../values';
import { eventTimeMs, gatewayIdOf, readChirpStackRadio } from './chirpstack-radio';
import { DOWNLINK, type MessageContext, type MessageFormat, gatewayInTopic, otherEvent } from './format';

function readUplinkFrame(frame: Fields, context: MessageContext): Uplink | Skipped {
  if (listOf(frame.rxInfo).some((info) => info.crcStatus === 'BAD_CRC')) return BAD_CRC;
  const phyPayload = base64AsHex(frame.phyPayload);
  if (phyPayload === null) return skipped('malformed', "A gateway event's phyPayload is not base64.");
  const { modulation, known } = readChirpStackRadio(frame, context);
  return buildUplink(modulation, Object.assign(known, { phyPayload }));
}

function readStats(stats: Fields, gatewayId: string, context: MessageContext): GatewayStats {
  return {
    kind: 'gateway',
    timeMs: eventTimeMs(stats, context),
    gatewayId,
    position: locationOf(stats.location),
    heard: unsignedOf(stats.rxPacketsReceived ?? 0),
    crcGood: unsignedOf(stats.rxPacketsReceivedOk ?? stats.rxPacketsReceivedOK ?? 0),
    forwarded: null,
    transmitted: unsignedOf(stats.txPacketsEmitted ?? 0),
  };
}

export const readChirpStackGateway: MessageFormat = (event, context) => {
  if (typeof event.phyPayload === 'string') {
    if (event.rxInfo) return [readUplinkFrame(event, context)];
    return 'txInfo' in event ? [DOWNLINK] : null;
  }
  const gatewayId = gatewayIdOf(event, context.topic);
  if (gatewayId === null) return null;
  if ('rxPacketsReceived' in event || context.topic?.endsWith('/stats')) {
    return [readStats(event, gatewayId, context)];
  }
  if ('items' in event) return [DOWNLINK];
  return 'state' in event || gatewayInTopic(context.topic) ? [otherEvent('a ChirpStack gateway')] : null;
};
