// Reading the words of a command line. A reader that fails says what it expected, never what it
// found, since that may be a key.
import { consoleWrite } from '../host';
import { endLine, say, sayError, sayLine, sayNumber } from '../output';
import { LINE } from '../state';
import { Char, Text, ascii, charAt, digitValue, isLetter, lowerCase } from '../text';

export const INVALID: i32 = i32.MIN_VALUE;
const MAX_BEFORE_DIGIT: u32 = 214_748_363;

/** Only of use while one line is being carried out. */
let cursor: Text = 0;

export function rewind(): void {
  cursor = LINE;
}

/** Skips the spaces or commas before the next word. */
export function hasMore(): bool {
  while (charAt(cursor) == Char.Space || charAt(cursor) == Char.Comma) cursor++;
  return charAt(cursor) != Char.End;
}

export function skip(char: Char): bool {
  const isNext = charAt(cursor) == char;
  if (isNext) cursor++;
  return isNext;
}

function isWordEnd(at: Text): bool {
  const char = charAt(at);
  return char == Char.Space || char == Char.Comma || char == Char.End;
}

function sayExpected(): void {
  sayError(ascii('expected '));
}

/** The word's position in a list, in any letter case. "AS923" will do for "AS923-1". */
export function readWord(words: Text): i32 {
  hasMore();
  for (let word = words, index = 0; ; index++) {
    let at = cursor;
    for (; !isWordEnd(word) && lowerCase(charAt(word)) == lowerCase(charAt(at)); word++) at++;
    if (isWordEnd(at) && (isWordEnd(word) || charAt(word) == Char.Minus)) {
      cursor = at;
      return index;
    }
    while (!isWordEnd(word)) word++;
    if (charAt(word++) == Char.End) break;
  }
  sayExpected();
  say(ascii('one of: '));
  sayLine(words);
  return INVALID;
}

export function sayWord(words: Text, index: u32): void {
  for (; index > 0; words++) if (isWordEnd(words)) index--;
  for (; !isWordEnd(words); words++) consoleWrite(charAt(words));
  consoleWrite(Char.Space);
}

/** A decimal number times 10^`decimals`. INVALID, with no message, when there is none. */
export function readDecimal(decimals: u32): i32 {
  hasMore();
  const first = cursor;
  let value: u32 = 0;
  let isFraction = false;
  for (;;) {
    if (decimals > 0 && !isFraction && skip(Char.Point)) isFraction = true;
    const digit = digitValue(charAt(cursor));
    if (digit >= 10) break;
    if (value > MAX_BEFORE_DIGIT || (isFraction && decimals-- == 0)) return INVALID;
    value = value * 10 + digit;
    cursor++;
  }
  for (; decimals > 0; decimals--) value = min(value, MAX_BEFORE_DIGIT) * 10;
  const isWhole = isWordEnd(cursor) || charAt(cursor) == Char.Minus;
  return cursor > first && isWhole ? value : INVALID;
}

export function readNumber(lowest: i32, highest: i32): i32 {
  const value = readDecimal(0);
  if (value >= lowest && value <= highest) return value;
  sayExpected();
  sayNumber(ascii(''), lowest);
  sayNumber(ascii(' to '), highest);
  endLine();
  return INVALID;
}

/** Turns the rest of the line into bytes at LINE, and returns how many. Takes 0x and any punctuation. */
export function readHex(): i32 {
  let digits: u32 = 0;
  let byte: u32 = 0;
  while (hasMore()) {
    const char = charAt(cursor++);
    if (char == Char.Zero && lowerCase(charAt(cursor)) == Char.LowerX) cursor++;
    else if (digitValue(char) < 16)
      store<u8>(LINE + (digits++ >> 1), (byte = (byte << 4) | digitValue(char)));
    else if (isLetter(char)) return INVALID;
  }
  return digits & 1 ? INVALID : digits >> 1;
}

export function refuseHex(bytes: u32): void {
  sayExpected();
  if (bytes > 0) sayNumber(ascii(''), 2 * bytes);
  else say(ascii('pairs of'));
  sayLine(ascii(' hex digits'));
}
