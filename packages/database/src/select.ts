import type { Knex } from 'knex';
import { dialectOf, type KnexQuery, type Row } from './dialects/index.ts';
import { clientOf, driverMessage, withoutPostProcessing } from './knex-client.ts';
import { markQuery, QUIET } from './observing/query-label.ts';
import { join, sql, trusted, type Sql } from './sql.ts';

/** The other drivers bind a BigInt as NULL, or throw. Its digits as text compare exactly with an integer column. */
export const bindsBigInt = (knex: Knex): boolean =>
  ['sqljs', 'better-sqlite3'].includes(clientOf(knex).driverName);

export function toRaw(knex: Knex, { parts }: Sql): Knex.Raw {
  const dialect = dialectOf(knex);
  const bindings: unknown[] = [];
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else if ('value' in part) {
      text += '? ';
      bindings.push(typeof part.value === 'bigint' && !bindsBigInt(knex) ? String(part.value) : part.value);
    } else {
      const quoted = dialect.quote(part.name);
      // A raw without bindings is inlined unparsed, which is the only way past knex for a `?`.
      if (quoted.includes('?')) bindings.push(knex.raw(dialect.escapeMarks(quoted)));
      text += quoted.includes('?') ? '? ' : quoted;
    }
  }
  return knex.raw(text, bindings as Knex.RawBinding[]);
}

export const mayBeRounded = (value: unknown): boolean =>
  typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;

/** Reads a select. If the driver may have rounded a value in one of `columns`, it is read again in a slower, exact way. */
export async function exactRows(
  knex: Knex,
  query: KnexQuery,
  columns: readonly string[],
  read: (query: KnexQuery) => Promise<Row[]>,
): Promise<Row[]> {
  const rows = await read(query);
  const rounded = columns.filter((name) => rows.some((row) => mayBeRounded(row[name])));
  if (!rounded.length) return rows;
  const dialect = dialectOf(knex);
  if (dialect.readExactly) return dialect.readExactly(knex, query, [...columns], read);
  throw new RangeError('An id is past 2^53, and this driver rounds it. Set it to give big integers as text.');
}

const SILENT = { warn() {}, error() {}, debug() {}, deprecate() {} };

/** Runs `select <columns> <rest>` and gives the rows as arrays. The panel does not list these queries. */
export async function select(knex: Knex, columns: readonly Sql[], rest: Sql): Promise<unknown[][]> {
  const aliases = columns.map((_, index) => `c${index}`);
  const list = join(columns.map((column, index) => sql`${column} as ${trusted(aliases[index]!)}`));

  async function read(query: KnexQuery): Promise<Row[]> {
    const own = query as { client: object };
    // If the program closes its pool under a query of ours, knex must not print a warning for it.
    own.client = Object.create(own.client, { logger: { value: SILENT } }) as object;
    const response: unknown = await markQuery(withoutPostProcessing(query), QUIET).catch((cause: Error) => {
      throw new Error(driverMessage(cause), { cause });
    });
    return dialectOf(knex).rowsOf(response);
  }
  const rows = await exactRows(knex, toRaw(knex, sql`select ${list} ${rest}`), aliases, read);
  return rows.map((row) => aliases.map((alias) => row[alias]));
}
