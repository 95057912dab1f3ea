// Datagrams of Semtech's UDP protocol: version, token, type, and from a gateway its EUI; then JSON.
import { type Observation, skipped } from '../../domain/observation';
import { type Fields, base64AsHex, fieldsOf, isFields, parseJson } from '../values';
import { otherEvent, overheardDownlink } from './format';
import { type PushOrigin, readPushData } from './packet-forwarder';

export enum DatagramType {
  PushData = 0,
  PushAck = 1,
  PullData = 2,
  PullResp = 3,
  PullAck = 4,
  TxAck = 5,
}

export interface Header {
  version: 1 | 2;
  token: number;
  type: DatagramType;
}

const SERVER_HEADER_BYTES = 4;
const GATEWAY_HEADER_BYTES = 12;

const MALFORMED_PUSH = skipped('malformed', 'The body of a PUSH_DATA datagram is not a JSON object.');

export function readHeader(datagram: Buffer): Header | null {
  const version = datagram[0];
  const type = datagram[3];
  if ((version !== 1 && version !== 2) || type === undefined || type > DatagramType.TxAck) return null;
  return { version, token: datagram.readUInt16BE(1), type };
}

/** Null for a datagram that a gateway does not send. */
export function gatewayIdIn(datagram: Buffer, { type }: Header): string | null {
  const fromGateway =
    type === DatagramType.PushData || type === DatagramType.PullData || type === DatagramType.TxAck;
  if (!fromGateway || datagram.length < GATEWAY_HEADER_BYTES) return null;
  return datagram.toString('hex', SERVER_HEADER_BYTES, GATEWAY_HEADER_BYTES);
}

/** The JSON of a datagram. Some forwarders send the NUL that ends their C string. */
export function bodyOf(datagram: Buffer, start = GATEWAY_HEADER_BYTES): Fields | null {
  let end = datagram.length;
  while (end > start && datagram[end - 1] === 0) end--;
  if (end <= start) return {};
  const body = parseJson(datagram.toString('utf8', start, end));
  return isFields(body) ? body : null;
}

export function readPush(datagram: Buffer, origin: PushOrigin): Observation[] {
  const body = bodyOf(datagram);
  return body === null ? [MALFORMED_PUSH] : readPushData(body, origin);
}

/** A datagram that was overheard, as in a capture or from a `udp in` node. Null for other bytes. */
export function readDatagram(datagram: Buffer, arrivalMs: number | null): Observation[] | null {
  const header = readHeader(datagram);
  if (header === null) return null;
  if (header.type === DatagramType.PullResp) {
    const { data } = fieldsOf(bodyOf(datagram, SERVER_HEADER_BYTES)?.txpk);
    return [overheardDownlink(base64AsHex(data), arrivalMs)];
  }
  if (header.type !== DatagramType.PushData) return [otherEvent('the Semtech UDP protocol')];
  const gatewayId = gatewayIdIn(datagram, header);
  return gatewayId === null ? null : readPush(datagram, { gatewayId, arrivalMs });
}

export function serverDatagram(
  { version, token }: Omit<Header, 'type'>,
  type: DatagramType,
  json = '',
): Buffer {
  const header = Buffer.from([version, token >> 8, token & 0xff, type]);
  return json === '' ? header : Buffer.concat([header, Buffer.from(json)]);
}

export function withToken(datagram: Buffer, token: number): Buffer {
  const copy = Buffer.from(datagram);
  copy.writeUInt16BE(token, 1);
  return copy;
}
