import type { DownlinkMessage } from '../domain/downlink';
import { UserError } from '../domain/errors';

const MAX_TEXT = 2048;
const EXPECTED =
  'A downlink is bytes, hex text, or JSON such as {"fPort":1,"payload":"01ff","confirmed":false}.';

function fieldsOf(given: unknown): unknown {
  if (Buffer.isBuffer(given)) return { payload: given.toString('hex') };
  if (typeof given !== 'string') return given;
  if (given.length > MAX_TEXT)
    throw new UserError(`A downlink request may have at most ${MAX_TEXT} characters.`);
  try {
    return given.trimStart().startsWith('{') ? JSON.parse(given) : { payload: given };
  } catch {
    throw new UserError(`The downlink request is not valid JSON. ${EXPECTED}`);
  }
}

/** Checks the form only. The network checks the port and the size against the device and the region. */
export function readDownlinkRequest(given: unknown, defaultPort: number): DownlinkMessage {
  const {
    fPort = defaultPort,
    payload,
    confirmed = false,
  } = (fieldsOf(given) ?? {}) as Record<string, unknown>;
  const hex = Buffer.isBuffer(payload) ? payload.toString('hex') : payload;
  if (typeof hex !== 'string' || !/^([0-9a-f]{2})*$/i.test(hex.trim()))
    throw new UserError(`The payload is not hex. ${EXPECTED}`);
  if (typeof fPort !== 'number' || typeof confirmed !== 'boolean')
    throw new UserError(`fPort must be a number and confirmed true or false. ${EXPECTED}`);
  return { fPort, payload: hex.trim().toLowerCase(), confirmed };
}
