import { Client, types } from 'pg';
import { UserError, codeOf, messageOf } from '../domain/errors';
import { withoutCredentials } from '../domain/url';
import { type Sql, type SqlValue, type Table, UnreachableError } from './sql';

const TIMEOUT_MS = 10_000;
const WORTH_WAITING = /^(ECONN|EHOST|ENET|ENOTFOUND|ENOENT|EAI_AGAIN|EPIPE|ETIMEDOUT|08|53|57)/;

function postgresError(url: string, error: unknown): UserError {
  const code = codeOf(error);
  const where = `PostgreSQL at ${withoutCredentials(url)}`;
  const cause = messageOf(error) || (code ?? 'no answer');
  return (code === null ? /terminated|timeout|not queryable/i.test(cause) : WORTH_WAITING.test(code))
    ? new UnreachableError(`${where} is away: ${cause}.`)
    : new UserError(`${where} refused: ${cause}; check the URL, the password and the certificate.`);
}

export class PostgresSql implements Sql {
  readonly dialect = 'postgres';

  private constructor(
    private readonly url: string,
    private readonly client: Client,
  ) {}

  static async connect(url: string): Promise<PostgresSql> {
    try {
      const client = new Client({
        connectionString: url,
        application_name: 'chirpmeter',
        connectionTimeoutMillis: TIMEOUT_MS / 2,
        query_timeout: TIMEOUT_MS,
        // An agent that vanishes mid-transaction must not hold the fleet's log for ever.
        idle_in_transaction_session_timeout: TIMEOUT_MS,
        keepAlive: true,
      });
      client.setTypeParser(types.builtins.INT8, Number);
      // A connection lost while idle shows again at the next query, where it is handled.
      client.on('error', () => undefined);
      await client.connect().catch(async (error: unknown) => {
        await client.end();
        throw error;
      });
      return new PostgresSql(url, client);
    } catch (error) {
      throw postgresError(url, error);
    }
  }

  query<Row>(statement: string, ...parameters: SqlValue[]): Promise<Row[]> {
    let position = 0;
    return this.run(
      statement.replaceAll('?', () => `$${++position}`),
      parameters,
    );
  }

  async insert(table: Table, rows: SqlValue[][], onConflict: string): Promise<void> {
    if (rows.length === 0) return;
    const columns = Object.entries(table.columns);
    const arrays = columns.map(([, type], index) => `$${index + 1}::${type}[]`);
    await this.run(
      `INSERT INTO ${table.name} (${columns.map(([name]) => name).join()}) SELECT * FROM unnest(${arrays.join()}) ${onConflict}`,
      columns.map((_, index) => rows.map((row) => row[index])),
    );
  }

  close(): Promise<void> {
    return this.client.end();
  }

  private async run<Row>(statement: string, parameters: unknown[]): Promise<Row[]> {
    try {
      return (await this.client.query(statement, parameters)).rows as Row[];
    } catch (error) {
      throw postgresError(this.url, error);
    }
  }
}
