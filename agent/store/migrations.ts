import { UserError } from '../domain/errors';
import { type Sql, inTransaction } from './sql';

type Migration = (types: { bytes: string; integer: string }) => string[];

/** A database's version is how many of these it has had. Append; never change one. */
const MIGRATIONS: Migration[] = [
  ({ bytes, integer }) => [
    `CREATE TABLE chirpmeter_head (
       sequence ${integer} NOT NULL, revision ${integer} NOT NULL,
       checkpoint ${integer} NOT NULL, generation ${integer} NOT NULL, attempt ${integer} NOT NULL,
       written_ms ${integer} NOT NULL)`,
    'INSERT INTO chirpmeter_head VALUES (0, 0, 0, 0, 0, 0)',
    `CREATE TABLE chirpmeter_log (
       sequence ${integer} PRIMARY KEY, kind TEXT NOT NULL, device TEXT, time_ms ${integer}, body TEXT NOT NULL)`,
    `CREATE TABLE chirpmeter_sessions (key TEXT PRIMARY KEY, revision ${integer} NOT NULL, state TEXT NOT NULL)`,
    `CREATE TABLE chirpmeter_claims (scope TEXT PRIMARY KEY, value ${integer} NOT NULL)`,
    `CREATE TABLE chirpmeter_checkpoint (
       key TEXT NOT NULL, generation ${integer} NOT NULL, state ${bytes}, PRIMARY KEY (key, generation))`,
    `CREATE TABLE chirpmeter_hours (
       agent TEXT NOT NULL, hour ${integer} NOT NULL, sequence ${integer} NOT NULL, PRIMARY KEY (agent, hour))`,
  ],
];

const MIGRATION_LOCK = 0x63686972;

export async function migrate(sql: Sql): Promise<void> {
  const postgres = sql.dialect === 'postgres';
  const types = postgres ? { bytes: 'BYTEA', integer: 'BIGINT' } : { bytes: 'BLOB', integer: 'INTEGER' };
  await inTransaction(sql, async () => {
    // Agents of a fleet may start at the same moment.
    if (postgres) await sql.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
    await sql.query('CREATE TABLE IF NOT EXISTS chirpmeter_migrations (version INTEGER PRIMARY KEY)');
    const [row] = await sql.query<{ version: number | null }>(
      'SELECT max(version) AS version FROM chirpmeter_migrations',
    );
    let version = row?.version ?? 0;
    if (version > MIGRATIONS.length) {
      throw new UserError(
        `The database has format ${version}, and this release reads up to ${MIGRATIONS.length}; upgrade Chirpmeter.`,
      );
    }
    for (const migration of MIGRATIONS.slice(version)) {
      for (const statement of migration(types)) await sql.query(statement);
      await sql.query('INSERT INTO chirpmeter_migrations VALUES (?)', ++version);
    }
  });
}
