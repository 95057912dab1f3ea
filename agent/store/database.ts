// The tables' meaning: an ordered log of observations, the network's sessions, numbers that may be
// used once, and a checkpoint of the analysis. Calls must not overlap, since they share a connection.
import type { Claim } from '../domain/downlink';
import { UserError } from '../domain/errors';
import type { Observation } from '../domain/observation';
import { migrate } from './migrations';
import { type Sql, type SqlValue, type Table, inTransaction } from './sql';
import { SqliteSql } from './sqlite';

export type Session = [key: string, state: string];
export type CheckpointChange = [key: string, state: Uint8Array | null];

export interface LogEntry {
  /** From 1, with no gaps, in the order of commits. */
  sequence: number;
  observation: Observation;
}

export interface Head {
  sequence: number;
  /** Rises with every commit that changes sessions. */
  revision: number;
  /** The last sequence that the checkpoint includes. */
  checkpoint: number;
  /** By the clock of the agent that wrote last. */
  writtenMs: number;
}

export interface Batch {
  /** Makes a batch safe to send again when the fate of its commit is unknown. */
  token: Claim;
  observations: Observation[];
  sessions: Session[];
  /** A session that another agent changed after this revision is left alone. */
  seenRevision: number;
  /** One list for each downlink. */
  claims: Claim[][];
}

export interface Appended {
  /** The head as it was before this batch. */
  before: Head;
  granted: boolean[];
}

const LOG: Table = {
  name: 'chirpmeter_log',
  columns: { sequence: 'bigint', kind: 'text', device: 'text', time_ms: 'bigint', body: 'text' },
};
const SESSIONS: Table = {
  name: 'chirpmeter_sessions',
  columns: { key: 'text', revision: 'bigint', state: 'text' },
};
const CHECKPOINT: Table = { name: 'chirpmeter_checkpoint', columns: { key: 'text', state: 'bytea' } };
const HEAD_COLUMNS = 'sequence, revision, checkpoint, written_ms AS "writtenMs"';
const PAGE_ROWS = 500;
/** A large checkpoint must not keep datagrams waiting. */
const CHECKPOINT_SLICE_ROWS = 50;
const PRUNE_ROWS = 5000;

function logRow(observation: Observation, sequence: number): SqlValue[] {
  // PostgreSQL refuses NUL in text. The body keeps it, escaped.
  const device = 'id' in observation ? (observation.id?.replaceAll('\0', '') ?? null) : null;
  const timeMs = Math.round(('timeMs' in observation ? observation.timeMs : null) ?? Number.NaN);
  return [
    sequence,
    observation.kind,
    device,
    Number.isSafeInteger(timeMs) ? timeMs : null,
    JSON.stringify(observation),
  ];
}

export function isPostgresUrl(location: string): boolean {
  return /^postgres(ql)?:\/\//.test(location);
}

export class Database {
  private constructor(private readonly sql: Sql) {}

  /** `location` is a postgres:// URL or the path of a SQLite file. */
  static async open(location: string): Promise<Database> {
    const sql = isPostgresUrl(location)
      ? await (require('./postgres') as typeof import('./postgres')).PostgresSql.connect(location)
      : new SqliteSql(location);
    try {
      await migrate(sql);
    } catch (error) {
      await sql.close();
      throw error;
    }
    return new Database(sql);
  }

  head(): Promise<Head> {
    return this.readHead('');
  }

  /** Null when the batch had been stored already. */
  append(batch: Batch, nowMs: number): Promise<Appended | null> {
    return this.whileLocked(async (before) => {
      if (!(await this.claim([batch.token]))) return null;
      const granted: boolean[] = [];
      for (const claims of batch.claims) granted.push(await this.claim(claims));
      const entries = batch.observations.map((observation, index) =>
        logRow(observation, before.sequence + 1 + index),
      );
      await this.sql.insert(LOG, entries, '');
      const revision = before.revision + (batch.sessions.length > 0 ? 1 : 0);
      const unlessUnseen =
        batch.seenRevision < before.revision
          ? `WHERE ${SESSIONS.name}.revision <= ${batch.seenRevision}`
          : '';
      await this.sql.insert(
        SESSIONS,
        batch.sessions.map(([key, state]) => [key, revision, state]),
        `ON CONFLICT (key) DO UPDATE SET revision = excluded.revision, state = excluded.state ${unlessUnseen}`,
      );
      await this.sql.query(
        'UPDATE chirpmeter_head SET sequence = ?, revision = ?, written_ms = ?',
        before.sequence + entries.length,
        revision,
        Math.round(nowMs),
      );
      return { before, granted };
    });
  }

  /** The next page of entries above `after`, up to and including `last`. */
  async read(after: number, last: number): Promise<LogEntry[]> {
    const rows = await this.sql.query<{ sequence: number; body: string }>(
      `SELECT sequence, body FROM chirpmeter_log WHERE sequence > ? AND sequence <= ? ORDER BY sequence LIMIT ${PAGE_ROWS}`,
      after,
      last,
    );
    return rows.map(({ sequence, body }) => {
      try {
        return { sequence, observation: JSON.parse(body) as Observation };
      } catch {
        throw new UserError(`The database is damaged at entry ${sequence} of its log; restore a backup.`);
      }
    });
  }

  async sessionsAfter(revision: number): Promise<Session[]> {
    const rows = await this.sql.query<{ key: string; state: string }>(
      'SELECT key, state FROM chirpmeter_sessions WHERE revision > ?',
      revision,
    );
    return rows.map(({ key, state }) => [key, state]);
  }

  /** Hands over the checkpoint page by page, and returns the sequence that it stands at. */
  loadCheckpoint(restore: (key: string, state: Uint8Array) => void): Promise<number> {
    const load = async (): Promise<number> => {
      const { checkpoint } = await this.head();
      for (let after: string | undefined = ''; after !== undefined;) {
        const rows: { key: string; state: Uint8Array }[] = await this.sql.query(
          `SELECT key, state FROM chirpmeter_checkpoint WHERE key > ? ORDER BY key LIMIT ${PAGE_ROWS}`,
          after,
        );
        for (const { key, state } of rows) restore(JSON.parse(key) as string, state);
        after = rows.at(-1)?.key;
      }
      return checkpoint;
    };
    return inTransaction(
      this.sql,
      load,
      this.sql.dialect === 'postgres' ? 'BEGIN ISOLATION LEVEL REPEATABLE READ' : 'BEGIN',
    );
  }

  /** Every agent folds the same log, so one that is further on has already written all of this. */
  saveCheckpoint(sequence: number, changes: Iterable<CheckpointChange>): Promise<void> {
    return this.whileLocked(async ({ checkpoint }) => {
      if (checkpoint >= sequence) return;
      const rows: SqlValue[][] = [];
      const flush = (): Promise<void> =>
        this.sql.insert(CHECKPOINT, rows.splice(0), 'ON CONFLICT (key) DO UPDATE SET state = excluded.state');
      for (const [key, state] of changes) {
        // Keys hold users' text; as JSON it is safe in either engine.
        if (state !== null) rows.push([JSON.stringify(key), state]);
        else await this.sql.query('DELETE FROM chirpmeter_checkpoint WHERE key = ?', JSON.stringify(key));
        if (rows.length < CHECKPOINT_SLICE_ROWS) continue;
        await flush();
        await new Promise(setImmediate);
      }
      await flush();
      await this.sql.query('UPDATE chirpmeter_head SET checkpoint = ?', sequence);
    });
  }

  /**
   * Notes that `agent` has run for one more hour, and returns the sequence that the log stood at
   * `keepHours` such hours ago. Age is counted so because a clock that jumps must delete nothing.
   */
  countHour(agent: string, keepHours: number): Promise<number> {
    return this.whileLocked(async ({ sequence }) => {
      const [last] = await this.sql.query<{ hour: number | null }>(
        'SELECT max(hour) AS hour FROM chirpmeter_hours WHERE agent = ?',
        agent,
      );
      const hour = (last?.hour ?? 0) + 1;
      await this.sql.query('INSERT INTO chirpmeter_hours VALUES (?, ?, ?)', agent, hour, sequence);
      const expired = await this.sql.query<{ sequence: number }>(
        'DELETE FROM chirpmeter_hours WHERE agent = ? AND hour <= ? RETURNING sequence',
        agent,
        hour - keepHours,
      );
      return expired.reduce((highest, row) => Math.max(highest, row.sequence), 0);
    });
  }

  /** Deletes a slice of the entries up to `last` that the checkpoint includes. False when none were left. */
  async prune(last: number): Promise<boolean> {
    const { checkpoint } = await this.head();
    const [oldest] = await this.sql.query<{ sequence: number | null }>(
      'SELECT min(sequence) AS sequence FROM chirpmeter_log',
    );
    const first = oldest?.sequence ?? Infinity;
    const end = Math.min(last, checkpoint, first + PRUNE_ROWS - 1);
    if (end < first) return false;
    await this.sql.query('DELETE FROM chirpmeter_log WHERE sequence <= ?', end);
    return true;
  }

  close(): Promise<void> {
    return this.sql.close();
  }

  /** Writers queue on the head row, so that entries become visible in the order of their numbers. */
  private whileLocked<Result>(work: (head: Head) => Promise<Result>): Promise<Result> {
    const postgres = this.sql.dialect === 'postgres';
    const locked = async (): Promise<Result> => work(await this.readHead(postgres ? 'FOR UPDATE' : ''));
    return inTransaction(this.sql, locked, postgres ? 'BEGIN' : 'BEGIN IMMEDIATE');
  }

  private async readHead(lock: string): Promise<Head> {
    const [head] = await this.sql.query<Head>(`SELECT ${HEAD_COLUMNS} FROM chirpmeter_head ${lock}`);
    if (head === undefined)
      throw new UserError('The database is damaged: chirpmeter_head is empty; restore a backup.');
    return head;
  }

  private async claim(claims: Claim[]): Promise<boolean> {
    for (const { scope, value } of claims) {
      const raised = await this.sql.query(
        `INSERT INTO chirpmeter_claims VALUES (?, ?) ON CONFLICT (scope)
         DO UPDATE SET value = excluded.value WHERE chirpmeter_claims.value < excluded.value RETURNING value`,
        scope,
        value,
      );
      if (raised.length === 0) return false;
    }
    return true;
  }
}
