// The row being read, with its cells by the name of their column.
import type { Position } from '../../../domain/uplink';
import { MAX_TEXT_LENGTH, positionOf, quote } from '../../values';
import type { FileContext } from '../reader';
import { decimalIn, degreesIn, textIn } from './cells';
import type { Column } from './columns';
import type { Layout } from './layout';

const MAX_LABELS = 100_000;

export class Row {
  cells: string[] = [];
  line = 0;
  private readonly index: Map<string, number | undefined>;
  private readonly warned = new Set<Column>();
  /** From each spelling met, and from its folded form, to the first spelling. */
  private readonly labels: Partial<Record<Column, Map<string, string>>> = {};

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

  /** A name that is typed again in another case or width is the same name, or its link would be cut in two. */
  label(column: Column): string | null {
    const text = this.text(column);
    // Case matters in base64.
    if (text === null || text.endsWith('=') || text.length > MAX_TEXT_LENGTH) return text;
    const labels = (this.labels[column] ??= new Map<string, string>());
    const known = labels.get(text);
    if (known !== undefined) return known;
    // A copy, since a cell keeps alive the whole chunk that it was cut from.
    const spelling = structuredClone(text);
    const folded = spelling.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ');
    const label = labels.get(folded) ?? spelling.normalize().replaceAll('\u00a0', ' ');
    if (labels.size < MAX_LABELS) labels.set(folded, label).set(spelling, label);
    return label;
  }

  /** A value that cannot be read does not cost its frame, which would then count as lost. */
  decimal(column: Column, read = decimalIn): number | null {
    const text = this.text(column);
    const number = read(text);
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
    const text = this.label(column);
    if (text !== null && /^\d[.,]\d+E\+\d+$/.test(text)) {
      this.warnOnce(
        column,
        'was rounded by a spreadsheet, so devices may be mixed up; export that column as text',
      );
    }
    return text;
  }

  position(): Position | null {
    return positionOf(
      this.decimal('latitude', degreesIn),
      this.decimal('longitude', degreesIn),
      this.decimal('altitude'),
    );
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
