// Reads single values out of untrusted JSON. Each reader gives null for what it cannot use.
import type { Position } from '../domain/uplink';

export type Fields = Readonly<Record<string, unknown>>;

export const MAX_TEXT_LENGTH = 200;
const NO_FIELDS: Fields = Object.freeze({});
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;
const HEX = /^[0-9a-f]*$/i;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Anything but an object reads as one with no fields, so that paths need no checks on the way. */
export function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : NO_FIELDS;
}

/** A lone object counts as a list of one. */
export function listOf(value: unknown): Fields[] {
  if (Array.isArray(value)) return value.filter(isFields);
  return isFields(value) ? [value] : [];
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Protobuf's JSON writes 64-bit numbers as strings. */
export function numberOf(value: unknown): number | null {
  const number =
    typeof value === 'string' && value.length < 40 && DECIMAL.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : null;
}

export function numberIn(value: unknown, min: number, max: number): number | null {
  const number = numberOf(value);
  return number !== null && number >= min && number <= max ? number : null;
}

export function unsignedOf(value: unknown, max = 0xffff_ffff): number | null {
  const number = numberIn(value, 0, max);
  return Number.isInteger(number) ? number : null;
}

export function textOf(value: unknown): string | null {
  return typeof value === 'string' && value !== '' ? value.slice(0, MAX_TEXT_LENGTH) : null;
}

export function hexOf(value: unknown): string | null {
  return typeof value === 'string' && value.length % 2 === 0 && HEX.test(value) ? value.toLowerCase() : null;
}

/** Padding is optional, and the URL alphabet is taken too. */
export function base64AsHex(value: unknown): string | null {
  if (typeof value !== 'string' || !BASE64.test(value)) return null;
  return Buffer.from(value, 'base64').toString('hex');
}

/** An EUI or DevAddr in hex, with or without separators. */
export function hexIdentifierOf(value: unknown, bytes: 4 | 8): string | null {
  if (typeof value !== 'string' || value.length > 64) return null;
  const hex = hexOf(value.length === 2 * bytes ? value : value.replace(/^eui-|^\\x|0x|[\s:-]/gi, ''));
  return hex?.length === 2 * bytes ? hex : null;
}

/** An EUI or DevAddr in hex or base64. */
export function identifierOf(value: unknown, bytes: 4 | 8): string | null {
  const hex = hexIdentifierOf(value, bytes) ?? base64AsHex(value);
  return hex?.length === 2 * bytes ? hex : null;
}

/** (0, 0) and (10, 20) are what gateways report until somebody sets their position. */
export function positionOf(latitude: unknown, longitude: unknown, altitudeM?: unknown): Position | null {
  const north = numberIn(latitude, -90, 90);
  const east = numberIn(longitude, -180, 180);
  if (north === null || east === null) return null;
  if ((north === 0 && east === 0) || (north === 10 && east === 20)) return null;
  return { latitude: north, longitude: east, altitudeM: numberIn(altitudeM, -1000, 1e6) };
}

/** The `location` object of ChirpStack and The Things Stack. */
export function locationOf(value: unknown): Position | null {
  const { latitude, longitude, altitude } = fieldsOf(value);
  return positionOf(latitude, longitude, altitude);
}

/** A piece of the input, short enough for a one-line message. */
export function quote(value: unknown): string {
  if (typeof value === 'object' && value !== null) return 'an object';
  const text = String(value);
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}
