// Dates as people and spreadsheets write them. A time with no zone is taken as UTC.
import { believedTimeMs, timeMsOf, unixTimeMs } from '../../time';
import { decimalIn } from './cells';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const DAY_MS = 86_400_000;
const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);

/** English, French, German, Spanish, Portuguese, Italian and Dutch. */
const MONTHS = [
  /^(jan|jän|ene|gen)/,
  /^f[eé][bv]/,
  /^(m[aä]r|mrz|maa|mrt)/,
  /^a[pvb]r/,
  /^(ma[yig]|mei)/,
  /^(jun|juin|giu)/,
  /^(jul|juil|lug)/,
  /^(aug|ao[uû]|ago)/,
  /^se[pt]/,
  /^o[ckut]t/,
  /^nov/,
  /^d[eéi][cz]/,
];

const CLOCK =
  /(?:^|[\sT_,]|(?<=\d{4}):)(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.? ?m\b\.?)?\s*(?:Z|UTC|GMT)?\s*(?:([-+])(\d\d?):?(\d\d)?)?/i;
const COMPACT = /^(20\d\d)(\d\d)(\d\d)[T_ -]?(\d\d)(\d\d)(\d\d)Z?$/;

export function monthIndexOf(word: string): number | null {
  const index = MONTHS.findIndex((pattern) => pattern.test(word.toLowerCase()));
  return index < 0 ? null : index;
}

function dayMs(year: number, month: number, day: number): number | null {
  const ms = Date.UTC(year < 100 ? 2000 + year : year, month - 1, day);
  return month >= 1 && month <= 12 && year < 2200 && new Date(ms).getUTCDate() === day ? ms : null;
}

function dateMsIn(text: string, order: DateOrder): number | null {
  const numbers = text.match(/\d+/g)?.map(Number) ?? [];
  const [first = NaN, second = NaN, third = NaN] = numbers;
  if (/^\s*\d{5}\s*$/.test(text)) return numericTimeMs(first);
  if (numbers.length === 3) {
    if (first > 31) return dayMs(first, second, third);
    return order === 'day-first' ? dayMs(third, second, first) : dayMs(third, first, second);
  }
  // The last such word, since a weekday such as "mardi" can pass for a month.
  const month = text
    .match(/\p{L}{3,}/gu)
    ?.map(monthIndexOf)
    .findLast((index) => index !== null);
  if (numbers.length !== 2 || month === undefined) return null;
  return first > 31 ? dayMs(first, month + 1, second) : dayMs(second, month + 1, first);
}

function clockMsIn([
  ,
  hours,
  minutes,
  seconds = '0',
  half,
  sign,
  zoneHours,
  zoneMinutes,
]: RegExpExecArray): number {
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const zone = sign ? Number(`${sign}1`) * (60 * Number(zoneHours) + Number(zoneMinutes ?? 0)) : 0;
  return Math.round(((hour * 60 + Number(minutes) - zone) * 60 + Number(seconds.replace(',', '.'))) * 1000);
}

/** A Unix time, or a spreadsheet's count of days. Other numbers are some device's own counter. */
function numericTimeMs(count: number): number | null {
  const asDaysMs = Math.round(SPREADSHEET_EPOCH_MS + count * DAY_MS);
  return count < 1e5
    ? unixTimeMs(asDaysMs) === asDaysMs && count > 4e4
      ? asDaysMs
      : null
    : unixTimeMs(count);
}

function writtenTimeMs(cell: string, order: DateOrder): number | null {
  if (cell.length > 80) return null;
  const isoMs = cell[4] === '-' ? timeMsOf(cell) : null;
  if (isoMs !== null) return isoMs;
  const text = cell.replace(COMPACT, '$1-$2-$3 $4:$5:$6');
  if (/^\d+([.,]\d+)?(e\+?\d+)?$/i.test(text)) return numericTimeMs(decimalIn(text) ?? 0);
  const clock = CLOCK.exec(text);
  const dateMs = dateMsIn(clock === null ? text : text.replace(clock[0], ' '), order);
  return dateMs === null ? null : dateMs + (clock === null ? 0 : clockMsIn(clock));
}

/** A date from a clock that was never set is unknown, so that its row stays beside its neighbours. */
export function timeMsIn(cell: string, order: DateOrder): number | null {
  return believedTimeMs(writtenTimeMs(cell, order), null);
}

export function isClockOnly(text: string): boolean {
  return CLOCK.exec(text)?.[0] === text;
}

export interface DateReading {
  order: DateOrder;
  /** How many of the cells are dates. */
  dates: number;
  /** A cell that could be read either way, when nothing settles it. */
  ambiguous: string | null;
}

/** A day past the 12th settles the order. Failing that, the reading that spans less time is likelier. */
export function chooseDateOrder(cells: string[]): DateReading {
  const [day, month] = [readAll(cells, 'day-first'), readAll(cells, 'month-first')];
  if (day.dates !== month.dates) return day.dates > month.dates ? day : month;
  const ambiguous =
    cells.find((cell) => timeMsIn(cell, 'day-first') !== timeMsIn(cell, 'month-first')) ?? null;
  // Nobody writes the month first with points, and AM and PM are mostly American.
  if (ambiguous === null || /^\d+\.\d+\./.test(ambiguous)) {
    return { ...(/[ap]m$/i.test(cells[0] ?? '') ? month : day), ambiguous: null };
  }
  const isMonthFirst = month.spanMs === day.spanMs ? /[ap]m\b/i.test(ambiguous) : month.spanMs < day.spanMs;
  return { ...(isMonthFirst ? month : day), ambiguous };
}

function readAll(cells: string[], order: DateOrder): DateReading & { spanMs: number } {
  const times = cells.map((cell) => timeMsIn(cell, order)).filter((ms) => ms !== null);
  return { order, dates: times.length, ambiguous: null, spanMs: Math.max(...times) - Math.min(...times) };
}
