// The ways in which spreadsheets spell nothing, numbers and bytes.
import { base64AsHex, hexIdentifierOf, hexOf, textOf } from '../../values';

const NOTHING = /^(null|nil|none|nan|n\/?a|#n\/a|#nv|\\n|undefined|unknown|[-–—?]+)$/i;
const GROUPED = /^[-+]?\d{1,3}([,.' ’])\d{3}(\1\d{3})*([.,]\d+)?$/;
const UNIT = /\s*(dbm?|[km]?hz|k?m|°)$/i;
const ANGLE = /^([-NSEW]?)\s*([\d.,]+)(?:[°º\s]+([\d.,]+)(?:['′’\s]+([\d.,]+))?)?[°º'′’"″”\s]*([NSEW]?)$/i;

/** Null for a cell that is empty in any spelling. */
export function textIn(cell: string | undefined): string | null {
  const text = cell?.trim() ?? '';
  if (text === '' || (text.length <= 9 && NOTHING.test(text))) return null;
  // A spreadsheet keeps text from turning into a number as '007 or ="007".
  return text[0] === "'" || text[0] === '=' ? text.replace(/^'|^="(.*)"$/, '$1') : text;
}

/** Accounting formats write -7 as (7) or 7-. */
function plain(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/^[−–]/, '-')
    .replace(UNIT, '')
    .replace(/^\((.+)\)$|^(\d.*)-$/, '-$1$2');
}

function finite(text: string): number | null {
  const number = text === '' ? NaN : Number(text);
  return Number.isFinite(number) ? number : null;
}

function ungrouped(text: string): string {
  const mark = GROUPED.exec(text)?.[1];
  return (mark === undefined ? text : text.replaceAll(mark, '')).replace(',', '.');
}

/** For a quantity in which a lone comma or point is the decimal mark: -7,5 or 868.100. */
export function decimalIn(text: string | null): number | null {
  if (text === null) return null;
  return finite(text) ?? finite(plain(text).replace(',', '.')) ?? finite(ungrouped(plain(text)));
}

/** For a quantity in which three digits after a mark are thousands: 31,786 or 31.786. */
export function countIn(text: string | null): number | null {
  if (text === null) return null;
  const count = finite(/^\d+$/.test(text) ? text : ungrouped(plain(text)));
  return count !== null && Number.isInteger(count) && count >= 0 && count <= 0xffff_ffff ? count : null;
}

/** For a quantity that can be either: 1,250 m. */
export function numberIn(text: string | null, decimalMark: '.' | ','): number | null {
  if (text === null) return null;
  return GROUPED.exec(plain(text))?.[1] === decimalMark ? decimalIn(text) : finite(ungrouped(plain(text)));
}

/** Also 9.2 W and 38°39'36"N. West and south are negative; O is left out, being Ost or Ouest. */
export function degreesIn(text: string | null): number | null {
  const decimal = decimalIn(text);
  const match = decimal === null && text !== null && text.length < 40 ? ANGLE.exec(text) : null;
  if (match === null) return decimal;
  const [, before, whole, minutes, seconds, after] = match;
  const [degrees = NaN, arcMinutes = NaN, arcSeconds = NaN] = [whole, minutes, seconds].map(
    (part = '0') => decimalIn(part) ?? NaN,
  );
  if (!(degrees <= 180 && arcMinutes < 60 && arcSeconds < 60)) return null;
  return (/[-SW]/i.test(`${before}${after}`) ? -1 : 1) * (degrees + arcMinutes / 60 + arcSeconds / 3600);
}

/** An EUI in lower-case hex, else the file's own text. */
export function idIn(text: string | null): string | null {
  return hexIdentifierOf(text, 8) ?? hexIdentifierOf(text, 4) ?? textOf(text);
}

/** Hex, with or without separators, or else base64. */
export function bytesIn(text: string | null): string | null {
  return text === null ? null : (hexOf(text.replace(/^(0x|\\x)|[\s:-]/gi, '')) ?? base64AsHex(text));
}
