import type { Knex } from 'knex';
import { checkOptions, tagOf } from '../../core/src/index.ts';
import { clientOf, isKnex } from '../../database/src/index.ts';
import { SqlJsClient } from './client.ts';
import type { Connection, SqlJsOptions } from './connection.ts';

/** A knex config for an in-memory SQLite database on sql.js, in Node, a page or a worker. */
export function sqljs(options: SqlJsOptions = {}): Knex.Config {
  checkOptions('sqljs', options, ['data', 'persist', 'wasmUrl', 'idleTransactionMs']);
  const { data, persist, idleTransactionMs = 1 } = options;
  if (data !== undefined && !['Uint8Array', 'ArrayBuffer'].includes(tagOf(data))) {
    throw new TypeError('sqljs: data must be a Uint8Array or an ArrayBuffer');
  }
  if (persist !== undefined && (typeof persist !== 'string' || !persist))
    throw new TypeError('sqljs: persist must be a name');
  if (!(idleTransactionMs > 0)) throw new TypeError('sqljs: idleTransactionMs must be a positive number');
  const copy = { ...options };
  // Behind a function, because knex deep-copies its connection settings.
  const connection = { filename: persist ?? ':memory:', options: () => copy };
  return {
    client: SqlJsClient,
    connection: connection,
    useNullAsDefault: true,
  };
}

/** The bytes of the database's SQLite file. It waits for an open transaction to end. */
export async function exportDatabase(knex: Knex): Promise<Uint8Array> {
  if (!isKnex(knex) || clientOf(knex).driverName !== 'sqljs') {
    throw new TypeError('exportDatabase needs a knex instance made from sqljs(), such as tie.knex');
  }
  if (knex.isTransaction) throw new TypeError('exportDatabase needs the knex instance, not a transaction');
  const client = clientOf(knex);
  const connection = (await client.acquireConnection()) as Connection;
  try {
    return connection.database.export();
  } finally {
    await client.releaseConnection(connection);
  }
}
