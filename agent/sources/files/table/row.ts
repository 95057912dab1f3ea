// The row being read, with its cells by the name of their column.
import type { Position } from '../../../domain/uplink';
import { positionOf, quote } from '../../values';
import type { FileContext } from '../reader';
import { decimalIn, textIn } from './cells';
import type { Column } from './columns';
import type { Layout } from './layout';

export class Row {
  cells: string[] = [];
  line = 0;
  private readonly index: Map<string, number | undefined>;
  private readonly warned = new Set<Column>();

  constructor(
    private readonly layout: Layout,
    private readonly file: FileContext,
  ) {
    this.index = new Map(Object.entries(layout.index));
  }

  has(column: Column): boolean {
    return this.index.has(column);
  }

  title(column: Column): string {
    return this.layout.titles[this.index.get(column) ?? -1] ?? '';
  }

  text(column: Column): string | null {
    const at = this.index.get(column);
    return at === undefined ? null : textIn(this.cells[at]);
  }

  /** A value that cannot be read does not cost its frame, which would then count as lost. */
  decimal(column: Column): number | null {
    const text = this.text(column);
    const number = decimalIn(text);
    if (number === null && text !== null) this.warnOnce(column, 'is no number, and was taken as unknown');
    return number;
  }

  /** `inRange` gives null for a level that no radio measures. */
  level(column: Column, inRange: (db: number) => number | null): number | null {
    const db = this.decimal(column);
    if (db && inRange(db) === null) this.warnOnce(column, 'is out of range, and was taken as unknown');
    return db === null ? null : inRange(db);
  }

  identifier(column: Column): string | null {
    const text = this.text(column)?.replaceAll('\u00a0', ' ') ?? null;
    if (text !== null && /^\d[.,]\d+E\+\d+$/.test(text)) {
      this.warnOnce(
        column,
        'was rounded by a spreadsheet, so devices may be mixed up; export that column as text',
      );
    }
    return text;
  }

  position(): Position | null {
    return positionOf(this.decimal('latitude'), this.decimal('longitude'), this.decimal('altitude'));
  }

  describe(column: Column): string {
    return `${quote(this.text(column))} in column ${quote(this.title(column))}`;
  }

  warnOnce(column: Column, problem: string): void {
    if (this.warned.has(column)) return;
    this.warned.add(column);
    this.file.warn(`${this.file.name}, line ${this.line}: ${this.describe(column)} ${problem}.`);
  }
}
