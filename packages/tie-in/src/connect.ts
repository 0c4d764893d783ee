import type { Knex } from 'knex';
import { print } from '../../core/src/index.ts';
import { createKnex, isKnex } from '../../database/src/index.ts';

interface MysqlConnection {
  query(sql: string, done: (error?: unknown) => void): void;
}
type AfterCreate = (
  connection: MysqlConnection,
  done: (error: unknown, connection?: unknown) => void,
) => void;

/**
 * MySQL's driver reads times in the process's zone and the server writes CURRENT_TIMESTAMP in its own. Both are
 * set to UTC, unless the caller chose a zone.
 */
function inUtc(config: Knex.Config): Knex.Config {
  const { connection, pool } = config;
  if (
    typeof connection === 'function' ||
    JSON.stringify(connection ?? 'timezone', ['timezone']).includes('timezone')
  )
    return config;
  const own = pool?.afterCreate as AfterCreate | undefined;
  const afterCreate: AfterCreate = (raw, done) =>
    raw.query("set time_zone = '+00:00'", (error) => (error || !own ? done(error, raw) : own(raw, done)));
  const zoned =
    typeof connection === 'string'
      ? `${connection}${connection.includes('?') ? '&' : '?'}timezone=Z`
      : { ...connection, password: (connection as { password?: string }).password, timezone: 'Z' };
  return { ...config, connection: zoned, pool: { ...pool, afterCreate } };
}

/** The knex instance for what `tieIn` was given. The caller's config is not changed. */
export function connect(given: Knex.Config | Knex): Knex {
  if (isKnex(given)) return given;
  if (typeof given !== 'object' || !given?.client) {
    throw new TypeError(
      `tieIn needs a knex config with a client, or a knex instance, got ${print(given).text}`,
    );
  }
  const client = given.client as string | { prototype: { dialect?: string } };
  const dialect = typeof client === 'string' ? client : (client.prototype.dialect ?? '');
  if (/mysql|mariadb/.test(dialect)) return createKnex(inUtc(given));
  return createKnex(/sqlite/.test(dialect) ? { useNullAsDefault: true, ...given } : given);
}
