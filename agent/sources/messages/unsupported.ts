// Says what a message of no known format looks like. It quotes field names and never values, which may be keys.
import { type Skipped, skipped } from '../../domain/observation';
import { isFields } from '../values';

export const UNSUPPORTED_FORMAT = 'unsupported-format';

const SUPPORTED =
  "ChirpStack v3 and v4 events, The Things Stack, Helium, packet forwarder JSON, Basics Station and Chirpmeter's own";

/** Fields that give a format away. */
const SIGNATURES: [fields: string[], looksLike: string][] = [
  [['DevEUI_uplink'], 'an Actility ThingPark uplink'],
  [['cmd', 'EUI'], 'a LORIOT message'],
  [['WirelessDeviceId'], 'an AWS IoT Core for LoRaWAN message'],
  [['endDevice', 'gwInfo'], 'a Kerlink Wanesy message'],
  [['meta', 'params', 'type'], 'an Everynet message'],
  [['streamId', 'value'], 'an Orange Live Objects message'],
  [['type', 'features'], 'GeoJSON'],
  [['devices', 'surveys'], 'a finished Chirpmeter report (api/uplinks has the frames)'],
  [['nwkSKey'], 'a devices file (give it with --devices)'],
  [['appKey'], 'a devices file (give it with --devices)'],
  [['SX1301_conf'], "a packet forwarder's configuration"],
  [['SX130x_conf'], "a packet forwarder's configuration"],
];

export function unsupported(looksLike: string): Skipped {
  return skipped(UNSUPPORTED_FORMAT, `This looks like ${looksLike}. Supported messages: ${SUPPORTED}.`);
}

export function describeText(text: string): string {
  const start = text.slice(0, 200).trim();
  if (start === '') return 'an empty message';
  if (/[\0\ufffd]/.test(start))
    return 'binary data that was turned into text (set the node to output a Buffer)';
  if (/^[[{]/.test(start)) return 'JSON that is damaged or cut short';
  if (start.startsWith('<')) return 'XML or HTML';
  return /^[\w+/=]{16,}$/.test(start)
    ? 'a bare frame or payload with no radio data (`decode` explains frames)'
    : 'plain text';
}

export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'an empty message';
  if (!isFields(value))
    return Array.isArray(value) ? 'a list with no messages in it' : `a lone ${typeof value}`;
  const known = SIGNATURES.find(([fields]) => fields.every((field) => field in value));
  if (known) return known[1];
  const names = Object.keys(value).filter((name) => /^[\w@.-]{1,24}$/.test(name));
  return names.length === 0 ? 'an empty JSON object' : `JSON with the fields ${names.slice(0, 6).join(', ')}`;
}
