// The JSON of Helium Console's integrations.
import type { Reception } from '../../domain/uplink';
import { reverseHex } from '../../wasm/lorawan';
import { buildServerUplink, frequencyHzOf, modulationOfText, receptionOf } from '../radio';
import { believedTimeMs, timeMsOf } from '../time';
import {
  type Fields,
  base64AsHex,
  fieldsOf,
  identifierOf,
  listOf,
  locationOf,
  positionOf,
  textOf,
  unsignedOf,
} from '../values';
import { type MessageFormat, otherEvent } from './format';

function readReception(hotspot: Fields): Reception {
  const id = textOf(hotspot.id) ?? textOf(hotspot.name);
  return receptionOf(id, null, hotspot.rssi, hotspot.snr, positionOf(hotspot.lat, hotspot.long));
}

export const readHelium: MessageFormat = (message, { arrivalMs }) => {
  if (!Array.isArray(message.hotspots)) return null;
  const hotspots = listOf(message.hotspots);
  const timeMs = believedTimeMs(timeMsOf(message.reported_at ?? hotspots[0]?.reported_at), arrivalMs);
  const devEui = identifierOf(message.dev_eui, 8);
  // Helium prints the DevAddr in the order of its bytes on air.
  const onAirAddr = identifierOf(message.devaddr, 4);
  const devAddr = onAirAddr === null ? null : reverseHex(onAirAddr);
  const name = textOf(message.name);
  if (message.type === 'join' && devEui !== null)
    return [{ kind: 'join', timeMs, id: devEui, name, devAddr }];
  if ((message.type ?? 'uplink') !== 'uplink') return [otherEvent('Helium')];
  const position = locationOf(fieldsOf(message.decoded).payload);
  return [
    buildServerUplink(modulationOfText(hotspots[0]?.spreading), {
      timeMs,
      frequencyHz: frequencyHzOf(hotspots[0]?.frequency),
      receptions: hotspots.map(readReception),
      phyPayload: base64AsHex(message.raw_packet) || null,
      ...(position && { position }),
      name,
      devEui,
      devAddr,
      fCnt: unsignedOf(message.fcnt),
      fPort: unsignedOf(message.port ?? 0, 255),
      payload: base64AsHex(message.payload ?? ''),
    }),
  ];
};
