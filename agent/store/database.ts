// The tables' meaning: an ordered log of observations, the network's sessions, numbers that may be
// used once, and a checkpoint of the analysis. Calls must not overlap, since they share a connection.
import type { Claim } from '../domain/downlink';
import { UserError } from '../domain/errors';
import type { Observation } from '../domain/observation';
import { Checkpoint } from './checkpoint';
import { migrate } from './migrations';
import { type Sql, type SqlValue, type Table, inTransaction } from './sql';
import { SqliteSql } from './sqlite';

export type Session = [key: string, state: string];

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
  /** Makes a batch safe to send again when the fate of its commit is unknown. Observations need one. */
  token: Claim | null;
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
const HEAD_COLUMNS = 'sequence, revision, checkpoint, written_ms AS "writtenMs"';
const PAGE_ROWS = 500;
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
  readonly checkpoint: Checkpoint;

  private constructor(private readonly sql: Sql) {
    this.checkpoint = new Checkpoint(sql, (work) => this.whileLocked(work));
  }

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
      if (batch.token !== null && !(await this.claim([batch.token]))) return null;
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
