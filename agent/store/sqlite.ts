import { closeSync, mkdirSync, openSync, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite from 'better-sqlite3';
import { UserError, codeOf, fileError, messageOf } from '../domain/errors';
import type { Sql, SqlValue, Table } from './sql';

export function sqliteError(path: string, error: unknown): UserError {
  if (error instanceof UserError) return error;
  const code = codeOf(error) ?? '';
  if (/^SQLITE_(CORRUPT|NOTADB)/.test(code)) {
    return new UserError(
      `The database ${path} is damaged and was left as it is; restore a backup, ` +
        'or rescue its rows with the .recover command of sqlite3.',
    );
  }
  if (code === 'SQLITE_FULL') return new UserError(`The disk that holds ${path} is full; free some space.`);
  if (code.startsWith('SQLITE_IOERR')) {
    return new UserError(`Cannot write ${path}: the disk is full or failing; free some space or replace it.`);
  }
  if (code.startsWith('SQLITE_BUSY')) {
    return new UserError(
      `${path} is in use by another program; stop it, or give each agent its own --data folder.`,
    );
  }
  return new UserError(`The database ${path} failed: ${messageOf(error)}.`);
}

/** Opens a file that only its owner can read, since frames hold decrypted payloads and positions. */
export function openSqliteFile(path: string, pragmas: string[]): Sqlite.Database {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // Closing any descriptor of an existing file would drop this process's locks on it.
    if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  } catch (error) {
    throw fileError('write', path, error);
  }
  let connection: Sqlite.Database | undefined;
  try {
    // Waiting for a lock would stall the event loop, and with it the receive windows.
    connection = new Sqlite(path, { timeout: 50 });
    for (const pragma of [...pragmas, 'journal_mode = WAL', 'cache_size = -4000']) connection.pragma(pragma);
    return connection;
  } catch (error) {
    connection?.close();
    throw sqliteError(path, error);
  }
}

export class SqliteSql implements Sql {
  readonly dialect = 'sqlite';
  private readonly connection: Sqlite.Database;
  private readonly statements = new Map<string, Sqlite.Statement<SqlValue[]>>();

  constructor(private readonly path: string) {
    // FULL, because a downlink counter must survive a power cut as well as a crash.
    this.connection = openSqliteFile(path, ['synchronous = FULL', 'journal_size_limit = 16777216']);
  }

  async query<Row>(text: string, ...parameters: SqlValue[]): Promise<Row[]> {
    return this.withStatement(text, (statement) => {
      if (statement.reader) return statement.all(...parameters) as Row[];
      statement.run(...parameters);
      return [];
    });
  }

  async insert(table: Table, rows: SqlValue[][], onConflict: string): Promise<void> {
    const names = Object.keys(table.columns);
    const text = `INSERT INTO ${table.name} (${names.join()}) VALUES (${names.map(() => '?').join()}) ${onConflict}`;
    this.withStatement(text, (statement) => {
      for (const row of rows) statement.run(...row);
    });
  }

  async close(): Promise<void> {
    this.connection.close();
  }

  private withStatement<Result>(
    text: string,
    use: (statement: Sqlite.Statement<SqlValue[]>) => Result,
  ): Result {
    try {
      const statement = this.statements.get(text) ?? this.connection.prepare<SqlValue[]>(text);
      this.statements.set(text, statement);
      return use(statement);
    } catch (error) {
      throw sqliteError(this.path, error);
    }
  }
}
