// CSV from spreadsheets, mapping apps and util_pkt_logger.
import { type Parser, parse } from 'csv-parse';
import { UserError } from '../../../domain/errors';
import { type Observation, skipped } from '../../../domain/observation';
import { MAX_MESSAGE_BYTES } from '../../message';
import { type FileContext, TRUNCATED } from '../reader';
import { CSV_DIALECT, type Header } from './header';
import { Table } from './table';

/** Cuts whole lines into cells. The parser is slow, so it takes over only from the first quote on. */
class RowSplitter {
  private parser: Parser | null = null;
  private rows: string[][] = [];

  constructor(private readonly separator: string) {}

  /** Null when a quote is never closed. */
  split(lines: string): string[][] | null {
    if (this.parser === null && !lines.includes('"')) {
      return lines.split('\n').map((line) => line.split(this.separator));
    }
    this.parser ??= this.createParser();
    this.parser.write(`${lines}\n`);
    return this.parser.errored ? null : this.rows.splice(0);
  }

  /** The rows that the parser still held, and whether a quote was left open. */
  async finish(): Promise<{ rows: string[][]; isWhole: boolean }> {
    const { parser } = this;
    if (parser !== null) await new Promise((resolve) => parser.end(resolve));
    return { rows: this.rows, isWhole: !parser?.errored };
  }

  private createParser(): Parser {
    const keep = (row: string[]): null => (this.rows.push(row), null);
    const options = { ...CSV_DIALECT, delimiter: this.separator, max_record_size: MAX_MESSAGE_BYTES };
    return parse({ ...options, on_record: keep }).on('error', () => undefined);
  }
}

export async function* readCsv(
  header: Header,
  text: AsyncIterable<string>,
  file: FileContext,
  cutShort: () => boolean,
): AsyncGenerator<Observation[]> {
  const table = new Table(header.titles, file);
  const splitter = new RowSplitter(header.separator);
  let line = header.lines;
  let rest: string | null = null;
  for await (const chunk of text) {
    rest = rest === null ? chunk.slice(header.offset) : rest + chunk;
    const end = rest.lastIndexOf('\n');
    const rows = end < 0 ? [] : splitter.split(rest.slice(0, end));
    rest = rest.slice(end + 1);
    if (rows === null || rest.length > MAX_MESSAGE_BYTES) {
      throw new UserError(
        `${file.name}, after line ${line}: a quote is not closed, or a row is over 1 MB; mend that row.`,
      );
    }
    for (const cells of rows) table.add(cells, ++line);
    yield table.take(false);
  }

  // A last line with no line end may have been cut anywhere, also inside a number.
  const lastLine = rest ?? '';
  const lacksCells = lastLine.split(header.separator).length < header.titles.length;
  const isCut = lastLine.trim() !== '' && (cutShort() || (lacksCells && lastLine.includes(header.separator)));
  const lastRows = isCut ? [] : (splitter.split(lastLine) ?? []);
  const { rows, isWhole } = await splitter.finish();
  for (const cells of [...lastRows, ...rows]) table.add(cells, ++line);
  yield table.take(true);
  if (isCut || !isWhole) {
    yield [
      skipped(
        TRUNCATED,
        `${file.name} ends inside a row or a quote, after line ${line}; the rows before it were read.`,
      ),
    ];
  }
}
