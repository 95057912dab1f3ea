// Decides from a table's titles and first rows which column holds what.
import { UsageError, UserError } from '../../../domain/errors';
import { parseFrame } from '../../../wasm/lorawan';
import { frequencyHzOf } from '../../radio';
import { quote } from '../../values';
import type { FileContext } from '../reader';
import { bytesIn, countIn, decimalIn, textIn } from './cells';
import { COLUMNS, type Candidates, type Column, findCandidates, indexOfTitle } from './columns';
import { type DateOrder, chooseDateOrder, isClockOnly, timeMsIn } from './dates';
import { listTitles } from './header';

export interface Layout {
  titles: string[];
  index: Partial<Record<Column, number>>;
  dateOrder: DateOrder;
}

/** Enough cells to judge a column by, other than its dates. */
const JUDGED_CELLS = 200;
/** More times than this under one counter are not the repeats of one frame. */
const MAX_COPIES = 15;

/** Titles such as "Channel", "Count" and "Status" also head columns of other things. */
const FITS: Partial<Record<Column, (text: string) => boolean>> = {
  frequency: (text) => frequencyHzOf(decimalIn(text)) !== null,
  fcnt: (text) => countIn(text) !== null,
  sent: (text) => countIn(text) !== null,
  crc: (text) => /crc|^(-?1|0|ok|bad|true|false)$/i.test(text),
};

function cellsAt(rows: string[][], index: number): string[] {
  return rows.map((cells) => textIn(cells[index])).filter((text) => text !== null);
}

function mostly(cells: string[], fits: (text: string) => boolean): boolean {
  const judged = cells.slice(0, JUDGED_CELLS);
  return judged.length > 0 && 2 * judged.filter(fits).length >= judged.length;
}

/** The text of a row's time, which may be spread over a column of dates and one of clock times. */
export function timeTextIn(cells: string[], { time, date }: Layout['index']): string | null {
  const text = time === undefined ? null : textIn(cells[time]);
  const day = date === undefined ? null : textIn(cells[date]);
  return day === null ? text : `${day} ${text ?? ''}`.trim();
}

/** "Timestamp" is often a gateway's microsecond counter, so a column must hold dates, and written ones win. */
function findTimeColumns({ time = [], date = [] }: Candidates, rows: string[][]): Layout['index'] {
  const all = [...time, ...date];
  const isDate = (text: string): boolean =>
    (timeMsIn(text, 'day-first') ?? timeMsIn(text, 'month-first')) !== null;
  const holding = (fits: (text: string) => boolean): number | undefined =>
    all.find((index) => mostly(cellsAt(rows, index), fits));
  const full = holding((text) => /\d[:hT]\d/.test(text) && isDate(text));
  if (full !== undefined) return { time: full };
  const [day, clock] = [holding((text) => decimalIn(text) === null && isDate(text)), holding(isClockOnly)];
  const wholeDay = day ?? holding((text) => /^\d{5}$/.test(text) && isDate(text));
  if (wholeDay !== undefined && clock !== undefined) return { date: wholeDay, time: clock };
  const isPast = (text: string): boolean =>
    (timeMsIn(text, 'day-first') ?? Infinity) < Date.now() + 365 * 864e5;
  const counted = all.find((index) => {
    const numbers = cellsAt(rows, index).filter((text) => decimalIn(text) !== null);
    return numbers.length > 0 && numbers.filter(isPast).length >= 0.95 * numbers.length;
  });
  const found = counted ?? day;
  return found === undefined ? {} : { time: found };
}

function findDateOrder(index: Layout['index'], rows: string[][], file: FileContext): DateOrder {
  if (file.dateOrder !== undefined) return file.dateOrder;
  const texts = new Set(rows.map((cells) => timeTextIn(cells, index) ?? ''));
  const { order, ambiguous } = chooseDateOrder([...texts].filter((text) => /^\D*\d\d?\D/.test(text)));
  if (ambiguous !== null) {
    const other = order === 'day-first' ? 'month-first' : 'day-first';
    file.warn(
      `${file.name}: a date such as ${quote(ambiguous)} is ambiguous and was read ${order}; if that is wrong, give --date-order ${other}.`,
    );
  }
  return order;
}

/** util_pkt_logger's "payload" is the whole frame; a server's is what the application sent. */
function holdsFrames(index: Layout['index'], rows: string[][]): boolean {
  if (
    index.payload === undefined ||
    (index.frame ?? index.fcnt ?? index.deveui ?? index.device) !== undefined
  ) {
    return false;
  }
  const isFrame = (text: string): boolean => parseFrame(bytesIn(text) ?? '').kind === 'data';
  return index.crc !== undefined || mostly(cellsAt(rows, index.payload), isFrame);
}

/** Mapping services fill the column with 0 where they never had the counter. */
function hasStuckCounter({ fcnt, time }: Layout['index'], rows: string[][]): boolean {
  if (fcnt === undefined || time === undefined) return false;
  return new Set(cellsAt(rows, fcnt)).size === 1 && new Set(cellsAt(rows, time)).size > MAX_COPIES;
}

function checkOverrides(titles: string[], { columns = {}, name }: FileContext): void {
  const missing = Object.values(columns).find((title) => title !== '' && indexOfTitle(titles, title) < 0);
  if (missing !== undefined) {
    throw new UsageError(`${name} has no column ${quote(missing)}; it has ${listTitles(titles)}.`);
  }
}

/** Decimal commas in a file that is separated by commas would move every later value into the wrong column. */
function checkWidth(titles: string[], rows: string[][], { name }: FileContext): void {
  const overflows = (cells: string[]): boolean =>
    cells.length > titles.length && cells.slice(titles.length).every((cell) => /^\s*-?\d+\s*$/.test(cell));
  if (rows.filter(overflows).length > rows.length / 5) {
    throw new UserError(
      `${name} has rows with more cells than titles, as when decimal commas are not quoted; export it with semicolons or decimal points.`,
    );
  }
}

export function findLayout(titles: string[], rows: string[][], file: FileContext): Layout {
  checkOverrides(titles, file);
  checkWidth(titles, rows, file);
  const candidates = findCandidates(titles, file.columns);
  const index = findTimeColumns(candidates, rows);
  for (const column of COLUMNS) {
    if (column === 'time' || column === 'date') continue;
    const fits = (file.columns?.[column] ? undefined : FITS[column]) ?? (() => true);
    const found = candidates[column]?.find((at) => mostly(cellsAt(rows, at), fits));
    if (found !== undefined) index[column] = found;
  }
  if (hasStuckCounter(index, rows)) delete index.fcnt;
  if (holdsFrames(index, rows)) index.frame = index.payload;
  const untimed = candidates.time?.[0] ?? candidates.date?.[0];
  if (index.time === undefined && untimed !== undefined && rows.length > 0) {
    file.warn(
      `${file.name}: column ${quote(titles[untimed])} holds no dates, so the rows are taken in their order.`,
    );
  }
  return { titles, index, dateOrder: findDateOrder(index, rows, file) };
}
