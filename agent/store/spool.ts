// The agent's own file, spool.sqlite: what waits for the database or the broker, and a copy of the
// sessions for starting while PostgreSQL is away. Its lock keeps a second agent out of the folder.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import type { Claim } from '../domain/downlink';
import { UserError } from '../domain/errors';
import type { Session } from './database';
import { openSqliteFile, sqliteError } from './sqlite';

export type QueueName = 'database' | 'broker';

export interface Waiting {
  id: number;
  body: string;
}

const VERSION = 1;
const SCHEMA = `
  CREATE TABLE identity (id TEXT NOT NULL, starts INTEGER NOT NULL);
  CREATE TABLE waiting (
    id INTEGER PRIMARY KEY AUTOINCREMENT, queue TEXT NOT NULL, items INTEGER NOT NULL, body TEXT NOT NULL);
  CREATE INDEX waiting_in_order ON waiting (queue, id);
  CREATE TABLE sessions (key TEXT PRIMARY KEY, state TEXT NOT NULL);
  PRAGMA user_version = ${VERSION};`;

export const DEFAULT_QUEUE_BYTES = 256 * 1024 * 1024;

interface QueueSize {
  items: number;
  bytes: number;
}

export class Spool {
  /** The same at every start from this folder. */
  readonly agentId: string;
  private readonly path: string;
  private readonly file: Sqlite.Database;
  private readonly sizes: Record<QueueName, QueueSize>;
  private lastToken: number;

  constructor(
    folder: string,
    private readonly queueBytes = DEFAULT_QUEUE_BYTES,
  ) {
    this.path = join(folder, 'spool.sqlite');
    this.file = openSqliteFile(this.path, ['locking_mode = EXCLUSIVE', 'synchronous = FULL']);
    try {
      const { id, starts } = this.transact(() => this.countStart());
      this.agentId = id;
      this.lastToken = starts * 2 ** 32;
      this.file.pragma('synchronous = NORMAL');
      this.sizes = { database: this.measure('database'), broker: this.measure('broker') };
    } catch (error) {
      this.file.close();
      throw sqliteError(this.path, error);
    }
  }

  /** Higher than every token that this folder gave out before. */
  nextToken(): Claim {
    return { scope: `batch:${this.agentId}`, value: ++this.lastToken };
  }

  /** How many items wait in a queue. */
  count(queue: QueueName): number {
    return this.sizes[queue].items;
  }

  /** Adds one record that stands for `items` items. False when the queue is full. */
  push(queue: QueueName, items: number, body: string): boolean {
    const size = this.sizes[queue];
    const bytes = Buffer.byteLength(body);
    if (size.bytes + bytes > this.queueBytes) return false;
    this.transact(() =>
      this.file.prepare('INSERT INTO waiting (queue, items, body) VALUES (?, ?, ?)').run(queue, items, body),
    );
    size.items += items;
    size.bytes += bytes;
    return true;
  }

  oldest(queue: QueueName): Waiting | undefined {
    return this.transact(() =>
      this.file
        .prepare<[string], Waiting>('SELECT id, body FROM waiting WHERE queue = ? ORDER BY id LIMIT 1')
        .get(queue),
    );
  }

  remove(queue: QueueName, id: number): void {
    const removed = this.transact(() =>
      this.file
        .prepare<[number], QueueSize>(
          'DELETE FROM waiting WHERE id = ? RETURNING items, octet_length(body) AS bytes',
        )
        .get(id),
    );
    this.sizes[queue].items -= removed?.items ?? 0;
    this.sizes[queue].bytes -= removed?.bytes ?? 0;
  }

  keepSessions(sessions: Session[]): void {
    if (sessions.length === 0) return;
    this.transact(() => {
      const keep = this.file.prepare(
        'INSERT INTO sessions VALUES (?, ?) ON CONFLICT DO UPDATE SET state = excluded.state',
      );
      for (const session of sessions) keep.run(session);
    });
  }

  sessions(): Session[] {
    return this.transact(() => this.file.prepare<[], Session>('SELECT key, state FROM sessions').raw().all());
  }

  close(): void {
    this.file.close();
  }

  private countStart(): { id: string; starts: number } {
    const version = this.file.pragma('user_version', { simple: true }) as number;
    if (version > VERSION) {
      throw new UserError(
        `${this.path} has format ${version}, and this release reads up to ${VERSION}; upgrade Chirpmeter.`,
      );
    }
    if (version === 0) this.file.exec(SCHEMA).prepare('INSERT INTO identity VALUES (?, 0)').run(randomUUID());
    return this.file.prepare('UPDATE identity SET starts = starts + 1 RETURNING *').get() as {
      id: string;
      starts: number;
    };
  }

  private measure(queue: QueueName): QueueSize {
    return this.file
      .prepare(
        'SELECT total(items) AS items, total(octet_length(body)) AS bytes FROM waiting WHERE queue = ?',
      )
      .get(queue) as QueueSize;
  }

  private transact<Result>(work: () => Result): Result {
    try {
      return this.file.transaction(work)();
    } catch (error) {
      throw sqliteError(this.path, error);
    }
  }
}
