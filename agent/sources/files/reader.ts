// What the reader of each file format is given.
import { type Skipped, skipped } from '../../domain/observation';
import type { RegionName } from '../../domain/region';
import type { ColumnOverrides } from './table/columns';
import type { DateOrder } from './table/dates';

export interface FileOptions {
  region: RegionName;
  /** Found from the content when absent, as are the next two. */
  encoding?: string | undefined;
  dateOrder?: DateOrder | undefined;
  columns?: ColumnOverrides | undefined;
  /** For what had to be guessed. */
  warn?(message: string): void;
}

export interface FileContext extends FileOptions {
  name: string;
  /** The id for the rows of a table that names no device. */
  defaultDevice: string;
  warn(message: string): void;
}

export const OTHER_TEXT = skipped('other-text', 'Lines that hold no frame are left out.');
export const TRUNCATED = 'truncated';

/** Says where in a file a damaged piece is. Other skips are about a kind, and need no place. */
export function located(skip: Skipped, name: string, line: number): Skipped {
  const isDamage = skip.reason === 'malformed' || skip.reason === 'unsupported-format';
  return isDamage ? { ...skip, detail: `${name}, line ${line}: ${skip.detail}` } : skip;
}
