// JSON objects of no known format that are really the rows of a table, as databases and scripts export them.
import type { Observation } from '../../../domain/observation';
import { type Fields, isFields } from '../../values';
import type { FileContext } from '../reader';
import { findCandidates } from './columns';
import { Table } from './table';

/** A log of other objects is not searched for ever. */
const MAX_TRIES = 100;

function cellOf(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

export class RecordTable {
  private table: Table | null = null;
  private titles: string[] = [];
  private signals: string[] = [];
  private tries = 0;

  constructor(private readonly file: FileContext) {}

  /** False when the object is no such row. */
  add(record: unknown, line: number): boolean {
    if (!isFields(record)) return false;
    if (this.table === null && this.tries++ < MAX_TRIES) this.begin(record);
    if (this.table === null || !this.signals.some((title) => title in record)) return false;
    this.table.add(
      this.titles.map((title) => cellOf(record[title])),
      line,
    );
    return true;
  }

  take(isLast: boolean): Observation[] {
    return this.table?.take(isLast) ?? [];
  }

  /** A signal and a counter together are asked for, since many other messages have one of them. */
  private begin(record: Fields): void {
    const titles = Object.keys(record);
    const { rssi = [], snr = [], 'rx-info': stored = [], fcnt } = findCandidates(titles, this.file.columns);
    this.signals = titles.filter((_, index) => [...rssi, ...snr, ...stored].includes(index));
    if (fcnt === undefined || this.signals.length === 0) return;
    this.titles = titles;
    this.table = new Table(titles, this.file);
  }
}
