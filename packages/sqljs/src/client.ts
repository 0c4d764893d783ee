import type { Knex } from 'knex';
import { SqliteClient } from '../../database/src/index.ts';
import type { Connection, SqlJsOptions } from './connection.ts';
import { execute } from './execute.ts';
import { dropColumnsInPlace } from './rebuild-guard.ts';
import { SinglePool } from './single-pool.ts';

interface KnexQuery {
  sql: string;
  bindings?: unknown[];
  method?: string;
  response?: unknown;
  context?: { lastID?: unknown; changes: number };
}

interface Ddl {
  tableName(): string;
  dropColumn(columns: string[]): Promise<void>;
}

const WRITES = ['insert', 'update', 'del', 'counter'];
const inherited = SqliteClient.prototype as unknown as {
  ddl(...args: unknown[]): Ddl;
  _escapeBinding(value: unknown, context: unknown): string;
};

/** The knex dialect for sql.js: knex's SQLite dialect with another driver and pool. */
export class SqlJsClient extends SqliteClient {
  override initializeDriver(): void {}

  override initializePool(config: Knex.Config = this.config): void {
    const { options } = config.connection as unknown as { options: () => SqlJsOptions };
    this.pool ??= new SinglePool(options()) as unknown as Knex.Client['pool'];
  }

  async _query(connection: Connection, query: KnexQuery): Promise<KnexQuery> {
    if (!query.sql) throw new Error('The query is empty');
    query.response = await connection.query(query.sql, query.bindings);
    if (WRITES.includes(query.method ?? '') || /^\s*(insert|update|delete|replace)\b/i.test(query.sql)) {
      const { database } = connection;
      const changes = database.getRowsModified();
      const lastID =
        query.method === 'insert' ? execute(database, 'select last_insert_rowid() as id')[0]!.id : undefined;
      query.context = { changes, lastID };
    }
    return query;
  }

  /** Writes a binding into an error message. knex's own throws on a BigInt, which would hide the real error. */
  _escapeBinding(value: unknown, context: unknown): string {
    if (value instanceof Uint8Array) return `<${value.length} bytes>`;
    return typeof value === 'bigint' ? String(value) : inherited._escapeBinding.call(this, value, context);
  }

  ddl(compiler: unknown, pragma: unknown, connection: Connection): Ddl {
    const ddl = inherited.ddl.call(this, compiler, pragma, connection);
    const rebuildWithout = ddl.dropColumn.bind(ddl);
    // In a transaction knex's rebuild cannot switch foreign keys off; SQLite's own way needs no such thing.
    ddl.dropColumn = async (columns) => {
      const dropped =
        'transacting' in this && dropColumnsInPlace(connection.database, ddl.tableName(), columns);
      if (!dropped) await rebuildWithout(columns);
    };
    return ddl;
  }
}

Object.assign(SqlJsClient.prototype, { driverName: 'sqljs' });
