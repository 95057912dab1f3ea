// Finds the row of column titles, below any title rows, and with it the separator.
import { parse } from 'csv-parse/sync';
import type { FileContext } from '../reader';
import { findCandidates, isUsable } from './columns';

export interface Header {
  titles: string[];
  separator: string;
  /** Where the rows begin, as an offset in the text and as a count of lines before them. */
  offset: number;
  lines: number;
}

export const CSV_DIALECT = {
  trim: true,
  relax_quotes: true,
  relax_column_count: true,
  record_delimiter: '\n',
};

const SEPARATORS = [',', ';', '\t', '|'];
const MAX_TITLE_ROWS = 50;
const JSON_LINE = /\{\s*"\w[^"]*":|^\s*\[?\s*\{?\s*$(?<=[[{]\s*)/;

/** util_pkt_logger writes its titles once, so a piece of its log has none. */
const PACKET_LOGGER_ROW = /^"[0-9A-F]{16}","","\d{4}-.*"(CRC_OK|CRC_BAD|NO_CRC) ?"/;
const PACKET_LOGGER_TITLES =
  'gateway,,time,,frequency,,,crc,size,modulation,bandwidth,datarate,coderate,rssi,snr,payload';

function cellsOf(line: string, separator: string): string[] {
  try {
    return parse(line, { ...CSV_DIALECT, delimiter: separator })[0] ?? [];
  } catch {
    return [];
  }
}

/** The lines that could be titles: those before the first JSON. A quoted title may hold line breaks. */
function* rowsOf(head: string): Generator<Header> {
  const lines = head.split('\n', MAX_TITLE_ROWS);
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    if (JSON_LINE.test(line)) return;
    let end = index + 1;
    let row = line;
    while (row.split('"').length % 2 === 0 && end < lines.length) row += `\n${lines[end++]}`;
    for (const separator of SEPARATORS) {
      const titles = row.includes(separator) ? cellsOf(row, separator) : [];
      if (titles.length > 1) yield { titles, separator, offset: offset + row.length + 1, lines: end };
    }
    offset += line.length + 1;
  }
}

function widestFirstRow(head: string): Header | undefined {
  return [...rowsOf(head)].sort((a, b) => b.titles.length - a.titles.length)[0];
}

export function findHeader(head: string, { columns = {} }: FileContext): Header | null {
  if (PACKET_LOGGER_ROW.test(head)) {
    return { titles: PACKET_LOGGER_TITLES.split(','), separator: ',', offset: 0, lines: 0 };
  }
  let best: Header | null = null;
  let bestCount = 0;
  for (const header of rowsOf(head)) {
    const candidates = findCandidates(header.titles, columns);
    const count = isUsable(candidates) ? Object.keys(candidates).length : 0;
    if (count > bestCount) [best, bestCount] = [header, count];
  }
  // With columns named by hand, the reader can say which of them the table lacks.
  if (best === null) return Object.keys(columns).length > 0 ? (widestFirstRow(head) ?? null) : null;
  const isData = best.lines === 1 && best.titles.some((title) => /^-\d/.test(title));
  return isData ? { ...best, offset: 0, lines: 0 } : best;
}

export function listTitles(titles: string[]): string {
  const shown = titles.filter(Boolean).map((title) => title.slice(0, 30).replace(/\s+/g, ' '));
  return shown.slice(0, 20).join(', ') + (shown.length > 20 ? ', ...' : '');
}

/** For a table in which no usable column was found; null for other text. */
export function describeHeader(head: string): string | null {
  const header = widestFirstRow(head);
  const lines = head.split('\n', MAX_TITLE_ROWS).filter((line) => line.trim() !== '');
  if (!header || lines.filter((line) => line.includes(header.separator)).length < 0.7 * lines.length)
    return null;
  if (isUsable(findCandidates(header.titles))) return 'a table with titles and no frames below them';
  // A first row of data may hold keys, which must not be repeated.
  const titles = header.titles.map((title) => (/[0-9a-f]{16}/i.test(title) ? '...' : title));
  return `a table with no column for a frame counter, RSSI, SNR or frames sent and received (it has ${listTitles(titles)}); name them with flags such as --column fcnt=TITLE`;
}
