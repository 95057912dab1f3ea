// Turns rows of cells into observations. The first rows are held until they show how the table is laid out.
import type { Observation } from '../../../domain/observation';
import { quote } from '../../values';
import { type FileContext, OTHER_TEXT, located } from '../reader';
import { isTotalsTable } from './columns';
import { FrameRows } from './frame-rows';
import { findLayout } from './layout';
import { Row } from './row';
import { TotalRows } from './total-rows';

const SAMPLE_ROWS = 20_000;
const SUM_ROW = /^(totals?|sum|summe|average|mean|moyenne|mittelwert):?$|^#/i;

/** Whether a device stays for a while at each of several sites. A column of coordinates changes with every row. */
function visitsSites(row: Row, sample: string[][]): boolean {
  const [devices, visits] = [new Set<string>(), new Set<string>()];
  for (row.cells of sample) {
    const device = row.text('deveui') ?? row.text('devaddr') ?? row.text('device') ?? '';
    if (row.text('site') === null) continue;
    devices.add(device);
    visits.add(`${device}\n${row.text('site')}`);
  }
  return visits.size > devices.size && visits.size <= sample.length / 3;
}

function warnOfGaps(row: Row, sample: string[][], { name, warn }: FileContext): void {
  if (!row.has('fcnt') && !row.has('frame'))
    warn(
      `${name} has no frame counter, so its loss is unknown; if it has one, name it with --column fcnt=TITLE.`,
    );
  if (!row.has('sf') && !row.has('datarate') && !row.has('tx-info'))
    warn(`${name} has no SF or data rate; if it has one, name it with --column sf=TITLE.`);
  if (visitsSites(row, sample))
    warn(
      `${name}: a device's frames from all sites are judged together; to judge each site, give --column device=${quote(row.title('site'))}.`,
    );
}

export class Table {
  private held: { cells: string[]; line: number }[] = [];
  private reading: { row: Row; reader: FrameRows | TotalRows } | null = null;

  constructor(
    private readonly titles: string[],
    private readonly file: FileContext,
  ) {}

  /** Blank rows, and the titles again where files were joined, are layout and not data. */
  add(cells: string[], line: number): void {
    const repeatsTitles = cells.every((cell, index) => cell.trim() === this.titles[index]);
    const isTitles = repeatsTitles && this.titles.every((title) => !/^-\d/.test(title));
    if (!isTitles && cells.some((cell) => cell.trim() !== '')) this.held.push({ cells, line });
  }

  take(isLast: boolean): Observation[] {
    if (this.reading === null && this.held.length < SAMPLE_ROWS && !isLast) return [];
    const { row, reader } = (this.reading ??= this.begin());
    const found: Observation[] = [];
    for (const { cells, line } of this.held) {
      row.cells = cells;
      row.line = line;
      for (const one of SUM_ROW.test(cells[0]?.trim() ?? '') ? [OTHER_TEXT] : reader.read(row)) {
        found.push(one.kind === 'skipped' ? located(one, this.file.name, line) : one);
      }
    }
    this.held = [];
    return isLast ? found.concat(reader.finish()) : found;
  }

  private begin(): { row: Row; reader: FrameRows | TotalRows } {
    const { file } = this;
    const sample = this.held.map(({ cells }) => cells);
    const layout = findLayout(this.titles, sample, file);
    const row = new Row(layout, file);
    if (isTotalsTable(layout.index)) return { row, reader: new TotalRows(layout, sample, file) };
    if (sample.length > 0) warnOfGaps(row, sample, file);
    return { row, reader: new FrameRows(layout, file) };
  }
}
