import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Knex } from 'knex';
import { MASK, messageOf, printable } from '../../../core/src/index.ts';
import { createKnex } from '../../../database/src/index.ts';
import { decoded, withoutPasswords } from '../../../server/src/index.ts';
import { CommandError } from '../command-error.ts';
import type { Opened, Target } from './types.ts';

interface Connection {
  query(sql: string, done: (error?: Error | null) => void): void;
}

interface Kind {
  /** Best first. Each has the name of its knex dialect. */
  drivers: Record<string, string>;
  /** The statements that start a read-only transaction. Of each list, one must work. */
  begin(timeoutMs: number): string[][];
  config(url: URL): Knex.Config;
}

const CONNECT_MS = 15_000;

const postgres: Kind = {
  drivers: { pg: 'postgres' },
  // Set for the transaction alone, since behind a pooler the session is shared with the program.
  begin: (timeoutMs) => [[`begin read only; set local statement_timeout = ${timeoutMs}`]],
  config: (url) => ({ connection: { connectionString: url.href, connectionTimeoutMillis: CONNECT_MS } }),
};

const mysql: Kind = {
  drivers: { mysql2: 'mysql2', mysql: 'mysql' },
  // MySQL and MariaDB each have their own name for the limit.
  begin: (timeoutMs) => [
    [`set session max_execution_time = ${timeoutMs}`, `set session max_statement_time = ${timeoutMs / 1000}`],
    ['start transaction read only'],
  ],
  config: (url) => ({ connection: url.href.replace(/^\w+/, 'mysql') }),
};

const KINDS: Record<string, Kind | undefined> = {
  postgres,
  postgresql: postgres,
  mysql,
  mysql2: mysql,
  mariadb: mysql,
};

const query = (connection: Connection, sql: string): Promise<void> =>
  new Promise((resolve, reject) => connection.query(sql, (error) => (error ? reject(error) : resolve())));

function findDriver({ drivers }: Kind): { driver: unknown; dialect: string } {
  const fromProject = createRequire(join(process.cwd(), 'index.js'));
  for (const [name, dialect] of Object.entries(drivers)) {
    try {
      fromProject.resolve(name);
    } catch {
      continue;
    }
    return { driver: fromProject(name), dialect };
  }
  const [best] = Object.keys(drivers);
  throw new CommandError(
    `The ${best} driver is not installed in this project. Install it with: npm install --save-dev ${best}`,
  );
}

/** A knex client that runs every statement in a read-only transaction of its own, under a time limit. */
function readOnlyClient(kind: Kind, timeoutMs: number): typeof Knex.Client {
  const { driver, dialect } = findDriver(kind);
  const Base = createRequire(import.meta.url)(`knex/lib/dialects/${dialect}/index.js`) as typeof Knex.Client;
  const steps = kind.begin(timeoutMs);
  return class extends Base {
    _driver(): unknown {
      return driver;
    }

    override async acquireConnection(): Promise<Connection> {
      const connection = (await super.acquireConnection()) as Connection;
      try {
        for (const ways of steps) {
          // Reversed in place, so that later connections try first the way that this server knows.
          await query(connection, ways[0]!).catch((error: Error) =>
            ways.length > 1 ? query(connection, ways.reverse()[0]!) : Promise.reject(error),
          );
        }
        return connection;
      } catch (error) {
        await this.releaseConnection(connection);
        throw error;
      }
    }

    override async releaseConnection(connection: Connection): Promise<unknown> {
      await query(connection, 'rollback').catch(() => {});
      return super.releaseConnection(connection) as Promise<unknown>;
    }
  };
}

export const isUrl = (text: string): boolean => /^[a-z][\w+.:-]+:\/\//i.test(text);

export function serverTarget(given: string, timeoutSeconds: number): Target {
  const scheme = given.split('://')[0]!.toLowerCase();
  const kind = Object.hasOwn(KINDS, scheme) ? KINDS[scheme] : undefined;
  if (!kind)
    throw new CommandError(printable(`Only postgres:// and mysql:// can be read, not ${scheme}://.`));
  // With a bare `/`, `?` or `#` in a password, a part of it would be read as the host, and printed.
  if (!URL.canParse(given) || /^[^/]*\/\/[^/?#@]*:[^/?#@]*([/#][^?]*|\?[^=]*)@/.test(given))
    throw new CommandError('The URL is not valid. In a password, write / as %2F, ? as %3F and # as %23.');
  const url = new URL(given);
  const names = [url.username, url.hostname, url.pathname.slice(1)];
  const secrets = [url.password, decoded(url.password), url.searchParams.get('password') ?? ''];
  // One that is also the user's name cannot be hidden, and masking that name would give it away.
  const hidden = secrets.filter((secret) => secret && !names.includes(secret));

  async function open(): Promise<Opened> {
    const silent = (): void => {};
    const knex = createKnex({
      ...kind!.config(url),
      client: readOnlyClient(kind!, Math.ceil(timeoutSeconds * 1000)),
      pool: { min: 0, max: 3 },
      acquireConnectionTimeout: Math.min(CONNECT_MS + timeoutSeconds * 1000 * 3, 2 ** 30),
      log: { warn: silent, error: silent, deprecate: silent },
    });
    await knex.raw('select 1').catch(async (error: Error) => {
      await knex.destroy();
      throw error;
    });
    return { knex, notes: [] };
  }

  function explain(error: Error): Promise<string> {
    // Node tries each address of a name, and then has an error for each.
    const first = error instanceof AggregateError ? (error.errors[0] as unknown) : error;
    const reason = hidden.reduce((text, secret) => text.replaceAll(secret, MASK), messageOf(first));
    return Promise.resolve(`${withoutPasswords(reason).replace(/\.$/, '')}.`);
  }

  const name = `${scheme}://${url.username && `${url.username}@`}${url.host}${url.pathname}`;
  return { name, isCopy: false, open, explain };
}
