import knexFactory, { type Knex } from 'knex';
import sqliteClient from 'knex/lib/dialects/sqlite3/index.js';
import type { SqlJsStatic } from 'sql.js';
import { keepingBom } from './keeping-bom.ts';

export const createKnex: (config: Knex.Config | string) => Knex = knexFactory;

export const SqliteClient: typeof Knex.Client = sqliteClient;

export async function loadSqlJs(wasmUrl?: string): Promise<SqlJsStatic> {
  const { default: initSqlJs } = await import('#sql.js');
  return keepingBom(() => initSqlJs(wasmUrl ? { locateFile: () => wasmUrl } : undefined));
}
