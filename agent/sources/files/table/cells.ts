// The ways in which spreadsheets spell nothing, numbers and bytes.
import { base64AsHex, hexOf } from '../../values';

const NOTHING = /^(null|nil|none|nan|n\/?a|#n\/a|#nv|\\n|undefined|unknown|[-–—?]+)$/i;
const GROUPED = /^[-+]?\d{1,3}([,.' ’])\d{3}(\1\d{3})*([.,]\d+)?$/;
const UNIT = /\s*(dbm?|[km]?hz|k?m|°)$/i;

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

/** Hex, with or without separators, or else base64. */
export function bytesIn(text: string | null): string | null {
  return text === null ? null : (hexOf(text.replace(/^(0x|\\x)|[\s:-]/gi, '')) ?? base64AsHex(text));
}
