// The little that the store needs from a SQL engine, so that its logic is written once for both.
import { UserError } from '../domain/errors';

/** The server cannot be reached now, which waiting may cure. A wrong password is not this. */
export class UnreachableError extends UserError {}

export type SqlValue = string | number | Uint8Array | null;

export interface Table {
  name: string;
  /** Column names with their PostgreSQL types. SQLite needs only the names. */
  columns: Record<string, 'text' | 'bigint' | 'bytea'>;
}

export interface Sql {
  readonly dialect: 'sqlite' | 'postgres';
  /** Parameters are written `?`. */
  query<Row>(statement: string, ...parameters: SqlValue[]): Promise<Row[]>;
  /** `onConflict` is a whole ON CONFLICT clause, or empty. */
  insert(table: Table, rows: SqlValue[][], onConflict: string): Promise<void>;
  close(): Promise<void>;
}

export async function inTransaction<Result>(
  sql: Sql,
  work: () => Promise<Result>,
  begin = 'BEGIN',
): Promise<Result> {
  await sql.query(begin);
  try {
    const result = await work();
    await sql.query('COMMIT');
    return result;
  } catch (error) {
    // The engine may have rolled back by itself, or be gone; the first error is the one that matters.
    await sql.query('ROLLBACK').catch(() => undefined);
    throw error;
  }
}
