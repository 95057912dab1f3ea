// Text without strings: ASCII bytes in memory, ended by a zero, and numbers read from them.

/** The address of the first character. */
export type Text = usize;

/** Stands for the literal's address. ascii-transform.mjs replaces every call before compilation. */
export declare function ascii(literal: string): Text;

export const enum Char {
  End = 0,
  Backspace = 0x08,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Hash = 0x23,
  Dollar = 0x24,
  Percent = 0x25,
  Star = 0x2a,
  Comma = 0x2c,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Colon = 0x3a,
  UpperA = 0x41,
  UpperS = 0x53,
  UpperW = 0x57,
  LowerA = 0x61,
  LowerX = 0x78,
  Delete = 0x7f,
}

export function charAt(text: Text): u32 {
  return load<u8>(text);
}

export function lowerCase(char: u32): u32 {
  return char - Char.UpperA < 26 ? char | 0x20 : char;
}

export function isLetter(char: u32): bool {
  return lowerCase(char) - Char.LowerA < 26;
}

/** 0 to 15 for a hexadecimal digit in either case; 16 or more for any other character. */
export function digitValue(char: u32): u32 {
  if (char - Char.Zero < 10) return char - Char.Zero;
  const letter = lowerCase(char) - Char.LowerA;
  return letter < 6 ? letter + 10 : 16;
}
