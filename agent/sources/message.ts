// Recognises a message by its content, whatever carried it.
import { isUtf8 } from 'node:buffer';
import { type Observation, skipped } from '../domain/observation';
import { readBasicsStation } from './messages/basics-station';
import { readChirpmeter } from './messages/chirpmeter';
import { readChirpStack } from './messages/chirpstack';
import { readChirpStackFrames } from './messages/chirpstack-frames';
import { readChirpStackGateway } from './messages/chirpstack-gateway';
import { decodeGatewayEvent } from './messages/chirpstack-protobuf';
import { type MessageContext, type MessageFormat, gatewayInTopic, otherEvent } from './messages/format';
import { readHelium } from './messages/helium';
import { readPacketForwarder } from './messages/packet-forwarder';
import { readDatagram } from './messages/semtech-datagram';
import { readThingsNetworkV2 } from './messages/things-network-v2';
import { readThingsStack } from './messages/things-stack';
import { describeText, describeValue, unsupported } from './messages/unsupported';
import { timeMsOf } from './time';
import { type Fields, isFields, parseJson, textOf } from './values';

export type { MessageContext };

export const MAX_MESSAGE_BYTES = 1 << 20;
const MAX_WRAPPING = 6;

const FORMATS: MessageFormat[] = [
  readChirpmeter,
  readPacketForwarder,
  readThingsStack,
  readChirpStack,
  readHelium,
  readThingsNetworkV2,
  readChirpStackFrames,
  readChirpStackGateway,
  readBasicsStation,
];

const TOO_LARGE = skipped('too-large', 'A message is larger than 1 MB.');

/** Loggers and brokers that wrap a message often note its topic and when it came. */
function contextInside(wrapper: Fields, context: MessageContext): MessageContext {
  const noted =
    wrapper.time ?? wrapper.tst ?? wrapper.timestamp ?? wrapper['@timestamp'] ?? wrapper.__REALTIME_TIMESTAMP;
  return {
    ...context,
    topic: textOf(wrapper.topic) ?? context.topic,
    arrivalMs: context.arrivalMs ?? timeMsOf(noted),
  };
}

/** The JSON in a wrapper's text field, such as the `log` of Docker, after whatever prefixes it. */
function jsonInside(text: string): unknown {
  const start = text.indexOf('{');
  return start < 0 ? undefined : parseJson(text.slice(start, text.lastIndexOf('}') + 1));
}

/** Reads a message, a list of them, or anything wrapped around them. Null when there is none. */
function findMessages(value: unknown, context: MessageContext, depth: number): Observation[] | null {
  if (depth > MAX_WRAPPING || ArrayBuffer.isView(value)) return null;
  if (typeof value === 'string') return findMessages(jsonInside(value), context, depth + 1);
  if (Array.isArray(value)) {
    const found = value.map((item) => findMessages(item, context, depth + 1));
    if (found.every((observations) => observations === null)) return null;
    return found.flatMap((observations, index) => observations ?? [unsupported(describeValue(value[index]))]);
  }
  if (!isFields(value)) return null;
  for (const read of FORMATS) {
    const observations = read(value, context);
    if (observations !== null) return observations;
  }
  const inside = contextInside(value, context);
  const found = Object.values(value).map((item) => findMessages(item, inside, depth + 1));
  return found.some(Boolean) ? found.flatMap((observations) => observations ?? []) : null;
}

function readValue(value: unknown, context: MessageContext): Observation[] {
  return (
    findMessages(value, context, 0) ?? [
      unsupported(describeValue(Array.isArray(value) ? (value[0] ?? value) : value)),
    ]
  );
}

function readText(text: string, context: MessageContext): Observation[] {
  if (text.length > MAX_MESSAGE_BYTES) return [TOO_LARGE];
  const value = parseJson(text.trim()) ?? jsonInside(text);
  if (value !== undefined) return readValue(value, context);
  const lines = text.trim().split('\n');
  if (lines.length > 1 && isFields(parseJson(lines[0] ?? ''))) {
    return lines.filter((line) => line.trim() !== '').flatMap((line) => readText(line, context));
  }
  // `mqtt in` hands over as text any protobuf that happens to be valid UTF-8.
  return readProtobuf(Buffer.from(text), context) ?? [unsupported(describeText(text))];
}

function readProtobuf(bytes: Buffer, context: MessageContext): Observation[] | null {
  const { topic = '' } = context;
  if (gatewayInTopic(topic) && !/\/(up|stats)$/.test(topic)) return [otherEvent('a ChirpStack gateway')];
  const event = decodeGatewayEvent(bytes, topic);
  return event && readChirpStackGateway(event, context);
}

/** A datagram or a protobuf event; null for other bytes. */
export function readBinary(bytes: Buffer, context: MessageContext): Observation[] | null {
  return readDatagram(bytes, context.arrivalMs) ?? readProtobuf(bytes, context);
}

function readBytes(bytes: Buffer, context: MessageContext): Observation[] {
  if (bytes.length > MAX_MESSAGE_BYTES) return [TOO_LARGE];
  const binary = readBinary(bytes, context);
  if (binary !== null) return binary;
  if (isUtf8(bytes)) return readText(bytes.toString(), context);
  return [
    unsupported("binary data that is no gateway event (set ChirpStack's application integration to JSON)"),
  ];
}

/** Takes an object, text or bytes. Never throws: what it cannot read comes back as a Skipped. */
export function readMessage(payload: unknown, context: MessageContext): Observation[] {
  if (typeof payload === 'string') return readText(payload, context);
  if (payload instanceof Uint8Array) {
    return readBytes(Buffer.from(payload.buffer, payload.byteOffset, payload.length), context);
  }
  return readValue(payload, context);
}
