import { createRequire } from 'node:module';
import knex from 'knex';
import BetterSqliteClient from 'knex/lib/dialects/better-sqlite3/index.js';
import Sqlite3Client from 'knex/lib/dialects/sqlite3/index.js';
import { onTestFinished } from 'vitest';
import { sqljs } from 'holdfast/sqljs';

/** A driver that is installed apart because it compiles. Undefined if it could not be. */
function native(name) {
  try {
    return createRequire(new URL('native/', import.meta.url))(name);
  } catch {
    return undefined;
  }
}

export const BetterSqlite = native('better-sqlite3');
const sqlite3 = native('sqlite3');

class Sqlite3FromTools extends Sqlite3Client {
  _driver() {
    return sqlite3;
  }
}

class BetterSqliteFromTools extends BetterSqliteClient {
  _driver() {
    return BetterSqlite;
  }
}

const { HOLDFAST_POSTGRES_URL: postgres, HOLDFAST_MYSQL_URL: mysql } = process.env;

/** A config maker for each database, or undefined where it is not to be had. */
export const databases = {
  'sql.js': () => sqljs(),
  'better-sqlite3':
    BetterSqlite &&
    (() => ({ client: BetterSqliteFromTools, connection: { filename: ':memory:' }, useNullAsDefault: true })),
  sqlite3:
    sqlite3 &&
    (() => ({ client: Sqlite3FromTools, connection: { filename: ':memory:' }, useNullAsDefault: true })),
  PostgreSQL: postgres && (() => ({ client: 'pg', connection: postgres })),
  MariaDB: mysql && (() => ({ client: 'mysql2', connection: mysql })),
  'MariaDB (mysql driver)': mysql && (() => ({ client: 'mysql', connection: `${mysql}?charset=utf8mb4` })),
};

const absent = Object.keys(databases).filter((name) => !databases[name]);
if (process.env.HOLDFAST_ALL_DATABASES && absent.length)
  throw new Error(`These databases would be skipped: ${absent.join(', ')}`);

let count = 0;

/** A config for an empty database of its own, and the function that drops it. */
export async function emptyDatabase(name) {
  const config = databases[name]();
  if (typeof config.connection !== 'string') return { config, drop: async () => {} };
  const admin = knex(config);
  const own = `holdfast_${process.pid}_${count++}`;
  const postgres = name === 'PostgreSQL';
  await admin.raw(`create ${postgres ? 'schema' : 'database'} ${own}`);
  return {
    config: postgres
      ? { ...config, searchPath: [own] }
      : { ...config, connection: Object.assign(new URL(config.connection), { pathname: own }).href },
    async drop() {
      await admin.raw(postgres ? `drop schema ${own} cascade` : `drop database ${own}`);
      await admin.destroy();
    },
  };
}

/** A knex instance on an empty database, which is dropped when the test ends. */
export async function openEmpty(name, more) {
  const { config, drop } = await emptyDatabase(name);
  const db = knex({ ...config, ...more });
  onTestFinished(() => db.destroy().then(drop));
  return db;
}
