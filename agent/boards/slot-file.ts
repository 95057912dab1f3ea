// A node's two storage slots on a computer. SQLite makes each write whole and durable, and its lock,
// which ends with the process, keeps a second node from spending the same counters.
import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { UserError, codeOf, fileError } from '../domain/errors';

const FORMAT_VERSION = 1;
/** "CMnd". */
const APPLICATION_ID = 0x434d6e64;

function claim(database: Database.Database, path: string): void {
  database.pragma('locking_mode = EXCLUSIVE');
  database.pragma('synchronous = FULL');
  database.exec('BEGIN EXCLUSIVE');
  if (database.prepare('SELECT 1 FROM sqlite_master').get() === undefined) {
    database.exec('CREATE TABLE slots (slot INTEGER PRIMARY KEY, record BLOB NOT NULL)');
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${FORMAT_VERSION}`);
  }
  database.exec('COMMIT');
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw notOurs(path);
  if (database.pragma('user_version', { simple: true }) !== FORMAT_VERSION)
    throw new UserError(`${path} was written by a newer Chirpmeter; use that version.`);
}

function notOurs(path: string): UserError {
  return new UserError(
    `${path} is damaged, or is not a node's saved state; restore it or choose another with --state.`,
  );
}

function explain(error: unknown, path: string): UserError {
  const code = codeOf(error);
  if (code === 'SQLITE_BUSY')
    return new UserError(`Another node is running on ${path}; stop it or use another device.`);
  if (code === 'SQLITE_NOTADB' || code === 'SQLITE_CORRUPT') return notOurs(path);
  return error instanceof UserError ? error : fileError('write', path, error);
}

export class SlotFile {
  private readonly database: Database.Database;
  private readonly records = new Map<number, Uint8Array>();

  constructor(private readonly path: string) {
    let database: Database.Database | undefined;
    try {
      mkdirSync(dirname(path), { recursive: true });
      // The records hold keys.
      closeSync(openSync(path, 'a', 0o600));
      this.database = database = new Database(path, { timeout: 0 });
      claim(database, path);
      const rows = database
        .prepare<[], { slot: number; record: Buffer }>('SELECT slot, record FROM slots')
        .all();
      for (const { slot, record } of rows) this.records.set(slot, record);
    } catch (error) {
      database?.close();
      throw explain(error, path);
    }
  }

  read(slot: number): Uint8Array | null {
    return this.records.get(slot) ?? null;
  }

  write(slot: number, record: Uint8Array): void {
    const copy = Buffer.from(record);
    try {
      this.database.prepare('REPLACE INTO slots VALUES (?, ?)').run(slot, copy);
    } catch (error) {
      throw explain(error, this.path);
    }
    this.records.set(slot, copy);
  }

  close(): void {
    this.database.close();
  }
}
