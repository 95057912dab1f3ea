// The Things Network v2. It has closed, but its logs and many published data sets remain.
import type { Reception } from '../../domain/uplink';
import { buildServerUplink, codingRateOf, frequencyHzOf, modulationOfText, receptionOf } from '../radio';
import { believedTimeMs, timeMsOf } from '../time';
import {
  type Fields,
  base64AsHex,
  identifierOf,
  isFields,
  listOf,
  locationOf,
  textOf,
  unsignedOf,
} from '../values';
import { type MessageFormat, otherEvent } from './format';

function readReception(gateway: Fields): Reception {
  const id = identifierOf(gateway.gtw_id, 8) ?? textOf(gateway.gtw_id);
  return receptionOf(id, gateway.antenna ?? 0, gateway.rssi, gateway.snr, locationOf(gateway));
}

export const readThingsNetworkV2: MessageFormat = (message, { arrivalMs }) => {
  const { metadata } = message;
  if (!isFields(metadata) || !('dev_id' in message || 'hardware_serial' in message)) return null;
  if (!('counter' in message)) return [otherEvent('The Things Network v2')];
  const position = locationOf(message.payload_fields);
  return [
    buildServerUplink(modulationOfText(metadata.data_rate ?? metadata.bit_rate), {
      timeMs: believedTimeMs(timeMsOf(metadata.time), arrivalMs),
      frequencyHz: frequencyHzOf(metadata.frequency),
      codingRate: codingRateOf(metadata.coding_rate),
      receptions: listOf(metadata.gateways).map(readReception),
      ...(position && { position }),
      name: textOf(message.dev_id),
      devEui: identifierOf(message.hardware_serial, 8),
      fCnt: unsignedOf(message.counter),
      fPort: unsignedOf(message.port ?? 0, 255),
      confirmed: message.confirmed === true,
      payload: base64AsHex(message.payload_raw ?? ''),
    }),
  ];
};
