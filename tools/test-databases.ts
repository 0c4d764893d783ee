import { createRequire } from 'node:module';
import knex from 'knex';
import BetterSqliteClient from 'knex/lib/dialects/better-sqlite3/index.js';
import { sqljs } from 'holdfast/sqljs';

/** better-sqlite3, which is installed apart because it compiles. Undefined if it could not be. */
export const BetterSqlite = (() => {
  try {
    return createRequire(new URL('native/', import.meta.url))('better-sqlite3');
  } catch {
    return undefined;
  }
})();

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
  PostgreSQL: postgres && (() => ({ client: 'pg', connection: postgres })),
  MariaDB: mysql && (() => ({ client: 'mysql2', connection: mysql })),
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
