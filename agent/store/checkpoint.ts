// The analysis as it stood at one sequence of the log. It is written in short transactions, so that
// downlinks need not wait for it: each attempt's rows carry a generation, and count once the head names it.
import { type Sql, type SqlValue, type Table, inTransaction } from './sql';

export type CheckpointChange = [key: string, state: Uint8Array | null];

interface Marks {
  checkpoint: number;
  /** Of the last attempt that was finished, and of the last that was begun. */
  generation: number;
  attempt: number;
}

const CHECKPOINT: Table = {
  name: 'chirpmeter_checkpoint',
  columns: { key: 'text', generation: 'bigint', state: 'bytea' },
};
const MARKS = 'SELECT checkpoint, generation, attempt FROM chirpmeter_head';
const PAGE_ROWS = 500;
const SLICE_ROWS = 100;

function* slicesOf<Item>(items: Iterable<Item>): Iterable<Item[]> {
  const slice: Item[] = [];
  for (const item of items) if (slice.push(item) === SLICE_ROWS) yield slice.splice(0);
  if (slice.length > 0) yield slice;
}

export class Checkpoint {
  constructor(
    private readonly sql: Sql,
    private readonly whileLocked: <Result>(work: () => Promise<Result>) => Promise<Result>,
  ) {}

  /** Hands over the records page by page, and returns the sequence that they stand at. */
  load(restore: (key: string, state: Uint8Array) => void): Promise<number> {
    const load = async (): Promise<number> => {
      const { checkpoint, generation } = await this.marks();
      for (let last = '', more = true; more;) {
        const rows: { key: string; state: Uint8Array | null }[] = await this.sql.query(
          `SELECT key, state FROM chirpmeter_checkpoint WHERE key > ? AND generation <= ?
           ORDER BY key, generation DESC LIMIT ${PAGE_ROWS}`,
          last,
          generation,
        );
        for (const { key, state } of rows) {
          if (key !== last && state !== null) restore(JSON.parse(key) as string, state);
          last = key;
        }
        more = rows.length > 0;
      }
      return checkpoint;
    };
    const begin = this.sql.dialect === 'postgres' ? 'BEGIN ISOLATION LEVEL REPEATABLE READ' : 'BEGIN';
    return inTransaction(this.sql, load, begin);
  }

  /**
   * `pause` may use the database. False when another agent has begun a checkpoint meanwhile, which
   * takes the place of this one.
   */
  async save(
    sequence: number,
    changes: Iterable<CheckpointChange>,
    pause: () => Promise<void> = async () => undefined,
  ): Promise<boolean> {
    const generation = await this.begin(sequence);
    if (generation === null) return true;
    const written: string[] = [];
    for (const slice of slicesOf(changes)) {
      // Keys hold users' text; as JSON it is safe in either engine.
      const rows = slice.map(([key, state]): SqlValue[] => [JSON.stringify(key), generation, state]);
      if (!(await this.unlessOvertaken(generation, () => this.sql.insert(CHECKPOINT, rows, ''))))
        return false;
      written.push(...rows.map(([key]) => key as string));
      await pause();
    }
    const finish = (): Promise<unknown> =>
      this.sql.query('UPDATE chirpmeter_head SET checkpoint = ?, generation = ?', sequence, generation);
    if (!(await this.unlessOvertaken(generation, finish))) return false;
    for (const keys of slicesOf(written)) {
      await this.dropReplaced(keys, generation);
      await pause();
    }
    return true;
  }

  /** Every agent folds the same log, so one that is further on has already written all of this: null. */
  private begin(sequence: number): Promise<number | null> {
    return this.whileLocked(async () => {
      const { checkpoint, generation, attempt } = await this.marks();
      if (checkpoint >= sequence) return null;
      if (attempt > generation)
        await this.sql.query('DELETE FROM chirpmeter_checkpoint WHERE generation > ?', generation);
      await this.sql.query('UPDATE chirpmeter_head SET attempt = ?', attempt + 1);
      return attempt + 1;
    });
  }

  private unlessOvertaken(generation: number, work: () => Promise<unknown>): Promise<boolean> {
    return this.whileLocked(async () => {
      if ((await this.marks()).attempt !== generation) return false;
      await work();
      return true;
    });
  }

  private dropReplaced(keys: string[], generation: number): Promise<unknown> {
    return this.whileLocked(() =>
      this.sql.query(
        `DELETE FROM chirpmeter_checkpoint WHERE key IN (${keys.map(() => '?').join()})
         AND (generation < ? OR (generation = ? AND state IS NULL))`,
        ...keys,
        generation,
        generation,
      ),
    );
  }

  private async marks(): Promise<Marks> {
    // The database has checked that the head is there.
    return (await this.sql.query<Marks>(MARKS))[0] as Marks;
  }
}
