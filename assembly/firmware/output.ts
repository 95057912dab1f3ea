// Writing to the console.
import { consoleWrite } from './host';
import { Char, Text, ascii, charAt } from './text';

export function say(text: Text): void {
  for (; charAt(text) != Char.End; text++) consoleWrite(charAt(text));
}

export function endLine(): void {
  consoleWrite(Char.Return);
  consoleWrite(Char.LineFeed);
}

export function sayLine(text: Text): void {
  say(text);
  endLine();
}

/** Begins a line that a program can recognise as a refusal. */
export function sayError(text: Text): void {
  say(ascii('error: '));
  say(text);
}

export function sayErrorLine(text: Text): void {
  sayError(text);
  endLine();
}

/** The label, then the value in decimal. */
export function sayNumber(label: Text, value: u32): void {
  say(label);
  let unit: u32 = 1;
  while (value / unit >= 10) unit *= 10;
  for (; unit > 0; unit /= 10) consoleWrite(Char.Zero + ((value / unit) % 10));
}

/** The low `digits` hexadecimal digits. */
export function sayHex(value: u32, digits: u32): void {
  while (digits-- > 0) {
    const digit = (value >> (4 * digits)) & 0x0f;
    consoleWrite(digit + (digit < 10 ? Char.Zero : Char.LowerA - 10));
  }
}

/** Such as ", 4 h 38 min", rounded up. */
export function sayDuration(milliseconds: u32): void {
  const minutes = (milliseconds + 59_999) / 60_000;
  if (minutes >= 60) sayNumber(ascii(', '), minutes / 60);
  sayNumber(minutes >= 60 ? ascii(' h ') : ascii(', '), minutes % 60);
  say(ascii(' min'));
}
