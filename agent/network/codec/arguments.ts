// Checks what library users pass, whatever its type claims. Messages never quote text, which may be a key.
import { HEX_FIELD_BYTES, normaliseHex } from '../../devices/hex';
import { UsageError } from '../../domain/errors';

/** Hex in any usual spelling, or the bytes. Keys and identifiers have their most significant byte first. */
export type Bytes = string | Uint8Array;

export function readBytes(name: string, value: unknown, length?: number): string {
  let hex: string | null = null;
  if (value instanceof Uint8Array) hex = Buffer.from(value).toString('hex');
  else if (typeof value === 'string') hex = normaliseHex(value);
  const wanted = `${name} must be ${length ?? 'whole'} bytes, as hex or a Uint8Array`;
  if (hex === null) throw new UsageError(`${wanted}${value === undefined ? '; it is missing' : ''}.`);
  if (length === undefined ? hex.length % 2 !== 0 : hex.length !== 2 * length)
    throw new UsageError(`${wanted}; it has ${hex.length} hex digits.`);
  return hex;
}

export function readKey(name: string, value: unknown): string {
  return readBytes(name, value, HEX_FIELD_BYTES.appKey);
}

export function readWhole(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  const found = typeof value === 'number' || value === undefined ? `; it is ${value ?? 'missing'}` : '';
  throw new UsageError(`${name} must be a whole number from ${min} to ${max}${found}.`);
}

export function readChoice<Choice>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new UsageError(`${name} must be one of ${choices.join(', ')}.`);
}

export function readFlag(name: string, value: unknown): boolean {
  return readChoice(name, value ?? false, [true, false]);
}

/** With `known`, any other field is refused: a misspelt one would silently take its default. */
export function checkObject(name: string, value: unknown, known?: readonly string[]): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || value instanceof Uint8Array)
    throw new UsageError(`${name} must be an object of names and values.`);
  const stray = Object.keys(value).find((field) => known?.includes(field) === false);
  if (stray !== undefined)
    throw new UsageError(`There is no field "${stray.slice(0, 20)}"; choose from ${known?.join(', ')}.`);
}
