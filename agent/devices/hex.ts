/**
 * Reads hex as consoles and sketches write it: any letter case, with or without spaces, colons,
 * dashes, commas, braces and 0x. Null when something else is in it.
 */
export function normaliseHex(text: string): string | null {
  if (/^[0-9a-f]*$/.test(text)) return text;
  const groups = text
    .toLowerCase()
    .split(/[\s\u200b:,{}[\]\p{Pd}]+/u)
    .filter((group) => group !== '');
  // In a C array, 0x5 is a whole byte.
  const digits = groups
    .map((group) => (/^0x.$/.test(group) ? `0${group[2]}` : group.replaceAll('0x', '')))
    .join('');
  return /^[0-9a-f]*$/.test(digits) ? digits : null;
}

export const HEX_FIELD_BYTES = {
  devAddr: 4,
  nwkSKey: 16,
  appSKey: 16,
  devEui: 8,
  joinEui: 8,
  appKey: 16,
} as const;
export type HexField = keyof typeof HEX_FIELD_BYTES;

/** A problem completes a sentence that starts with the field's name. It never quotes the value, which may be a key. */
export function readHexField(field: HexField, value: unknown): { hex: string } | { problem: string } {
  const digits = 2 * HEX_FIELD_BYTES[field];
  if (typeof value !== 'string') return { problem: `must be text: ${digits} hex digits in quotes` };
  const hex = normaliseHex(value);
  if (hex === null) return { problem: `must be ${digits} hex digits, but holds other characters` };
  return hex.length === digits ? { hex } : { problem: `must be ${digits} hex digits, not ${hex.length}` };
}
