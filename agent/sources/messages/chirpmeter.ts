// Chirpmeter's own observations, as api/uplinks and the MQTT topics give them. They are checked like any input.
import { z } from 'zod';
import { type Observation, type Skipped, skipped } from '../../domain/observation';
import type { Reception, Uplink } from '../../domain/uplink';
import {
  MAX_FRAME_BYTES,
  buildUplink,
  codingRateOf,
  frequencyHzOf,
  modulationOf,
  receptionOf,
} from '../radio';
import {
  type Fields,
  MAX_TEXT_LENGTH,
  fieldsOf,
  hexOf,
  identifierOf,
  listOf,
  numberIn,
  positionOf,
  textOf,
  unsignedOf,
} from '../values';
import { type MessageFormat, otherEvent } from './format';

const MAX_TIME_MS = Date.UTC(10_000, 0) - 1;

const orNull = <T extends z.ZodType>(type: T): z.ZodDefault<z.ZodNullable<T>> =>
  type.nullable().default(null);
const text = z.string().min(1).max(MAX_TEXT_LENGTH);
const count = z.uint32();
const time = z.number().min(0).max(MAX_TIME_MS);
const position = z.object({
  latitude: z.number().min(-90).max(90),
  longitude: z.number().min(-180).max(180),
  altitudeM: orNull(z.number()),
});
const place = { device: text, name: orNull(text), position: orNull(position) };

const OTHER_KINDS = new Map<unknown, z.ZodType<Observation>>(
  [
    z.object({
      kind: z.literal('join'),
      timeMs: orNull(time),
      id: text,
      name: orNull(text),
      devAddr: orNull(text),
    }),
    z.object({
      kind: z.literal('skipped'),
      reason: z.string().regex(/^[a-z][a-z0-9-]{0,39}$/),
      count,
      detail: z.string().max(1000).optional(),
    }),
    z.object({
      kind: z.literal('gateway'),
      timeMs: orNull(time),
      gatewayId: text,
      position: orNull(position),
      heard: orNull(count),
      crcGood: orNull(count),
      forwarded: orNull(count),
      transmitted: orNull(count),
    }),
    z.object({ kind: z.literal('acknowledged'), timeMs: orNull(time), id: text, fCnt: count }),
    z.object({ kind: z.literal('site'), timeMs: time, site: orNull(count), ...place }),
    z
      .object({
        kind: z.literal('summary'),
        site: count,
        ...place,
        distanceM: orNull(z.number().min(0)),
        sf: z.int().min(7).max(12),
        sent: count,
        received: count,
        snrMeanDb: orNull(z.number()),
        rssiMeanDbm: orNull(z.number()),
      })
      .refine((row) => row.received <= row.sent, { path: ['received'] }),
  ].map((schema) => [schema.shape.kind.value, schema]),
);

function invalid(kind: unknown, field: string): Skipped {
  return skipped('malformed', `A Chirpmeter "${String(kind)}" message has an invalid ${field}.`);
}

function readPosition(value: unknown): Uplink['position'] {
  const { latitude, longitude, altitudeM } = fieldsOf(value);
  return positionOf(latitude, longitude, altitudeM) ?? undefined;
}

function readReception({ gatewayId, antenna, rssiDbm, snrDb, position, replyContext }: Fields): Reception {
  const reception = receptionOf(textOf(gatewayId), antenna, rssiDbm, snrDb, readPosition(position));
  if (typeof replyContext === 'string') reception.replyContext = replyContext.slice(0, MAX_TEXT_LENGTH);
  return reception;
}

function bytesOf(value: unknown): string | null {
  return typeof value === 'string' && value.length <= 2 * MAX_FRAME_BYTES ? hexOf(value) : null;
}

/** By hand, since every frame of a flow passes here. */
function readUplink(message: Fields, arrivalMs: number | null): Uplink | Skipped {
  const known: Partial<Uplink> = {
    timeMs: numberIn(message.timeMs ?? arrivalMs, 0, MAX_TIME_MS),
    frequencyHz: frequencyHzOf(message.frequencyHz),
    sizeBytes: unsignedOf(message.sizeBytes),
    phyPayload: bytesOf(message.phyPayload),
    devEui: identifierOf(message.devEui, 8),
    devAddr: identifierOf(message.devAddr, 4),
    fCnt: unsignedOf(message.fCnt),
    fPort: unsignedOf(message.fPort, 255),
    payload: bytesOf(message.payload),
  };
  for (const field in known) {
    if (known[field as keyof Uplink] === null && (message[field] ?? null) !== null)
      return invalid('uplink', field);
  }
  // A frame that was refused, such as for its MIC, has a null id: it names a device but must not count for it.
  known.id = message.id === null ? null : (textOf(message.id) ?? known.devEui ?? known.devAddr ?? null);
  if (known.phyPayload === null && known.id === null) return invalid('uplink', 'id');
  const { trust = known.id === null ? 'unverified' : 'server' } = message;
  if (trust !== 'mic' && trust !== 'server' && trust !== 'unverified') return invalid('uplink', 'trust');
  known.trust = trust;
  known.name = textOf(message.name);
  known.codingRate = codingRateOf(message.codingRate);
  known.confirmed = typeof message.confirmed === 'boolean' ? message.confirmed : null;
  known.receptions = listOf(message.receptions).map(readReception);
  if (message.restart === true) known.restart = true;
  const position = readPosition(message.position);
  if (position) known.position = position;
  return buildUplink(modulationOf(message.sf, message.bandwidthHz), known);
}

export const readChirpmeter: MessageFormat = (message, { topic, arrivalMs }) => {
  if (message.kind === 'uplink') return [readUplink(message, arrivalMs)];
  const result = OTHER_KINDS.get(message.kind)?.safeParse(message);
  if (result)
    return [result.data ?? invalid(message.kind, result.error?.issues[0]?.path.join('.') ?? 'field')];
  const isResult = topic !== undefined && /^chirpmeter\/(device|gateway|agent)\/(?!.*\/up$)/.test(topic);
  return isResult ? [otherEvent('Chirpmeter')] : null;
};
