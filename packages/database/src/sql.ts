import type { Knex } from 'knex';
import { driverMessage, familyOf, type Family } from './dialect.ts';
import { markQuery, QUIET } from './query-label.ts';

/** A piece of SQL. Values interpolated into it become bindings. */
export class Sql {
  readonly parts: readonly (string | { value: unknown } | { name: string })[];

  constructor(parts: Sql['parts']) {
    this.parts = parts;
  }
}

export function sql(texts: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(
    texts.flatMap((text, index) => {
      if (index === values.length) return [text];
      const value = values[index];
      return [text, ...(value instanceof Sql ? value.parts : [{ value }])];
    }),
  );
}

/** One identifier, whatever it contains. knex's own quoting misreads dots, ` as ` and `?`. */
export const ident = (name: string): Sql => new Sql([{ name }]);

/** SQL that the caller vouches for. */
export const trusted = (text: string): Sql => new Sql([text]);

export function join(items: readonly unknown[], separator = ', '): Sql {
  return new Sql(items.flatMap((item, index) => [index ? separator : '', ...sql`${item}`.parts]));
}

export const columnOf = (alias: string, name: string): Sql => sql`${trusted(alias)}.${ident(name)}`;

export function asText(family: Family, value: Sql): Sql {
  return family === 'mysql' ? sql`cast(${value} as char)` : sql`cast(${value} as text)`;
}

function toRaw(knex: Knex, { parts }: Sql): Knex.Raw {
  const family = familyOf(knex);
  const quote = family === 'sqlite' || family === 'mysql' ? '`' : '"';
  const bindings: unknown[] = [];
  let text = '';
  for (const part of parts) {
    if (typeof part === 'string') text += part;
    else if ('value' in part) {
      text += '? ';
      bindings.push(part.value);
    } else {
      const quoted = quote + part.name.replaceAll(quote, quote + quote) + quote;
      // A raw without bindings is inlined unparsed, which is the only way past knex for a `?`.
      if (quoted.includes('?'))
        bindings.push(knex.raw(family === 'postgres' ? quoted.replaceAll('?', '\\?') : quoted));
      text += quoted.includes('?') ? '? ' : quoted;
    }
  }
  return knex.raw(text, bindings as Knex.RawBinding[]);
}

/** The rows in a response to raw SQL, which each driver wraps in its own way. */
export function rowsOf(knex: Knex, response: unknown): Record<string, unknown>[] {
  const family = familyOf(knex);
  const rows =
    family === 'mysql'
      ? (response as unknown[])[0]
      : family === 'postgres'
        ? (response as { rows: unknown }).rows
        : response;
  return rows as Record<string, unknown>[];
}

const SILENT = { warn() {}, error() {}, debug() {}, deprecate() {} };

/** Runs `select <columns> <rest>` and gives the rows as arrays. The panel does not list these queries. */
export async function select(knex: Knex, columns: readonly Sql[], rest: Sql): Promise<unknown[][]> {
  const list = join(columns.map((column, index) => sql`${column} as ${trusted(`c${index}`)}`));
  const query = toRaw(knex, sql`select ${list} ${rest}`) as Knex.Raw & { client: object };
  // If the program closes its pool under a query of ours, knex must not print a warning for it.
  query.client = Object.create(query.client, { logger: { value: SILENT } }) as object;
  const response: unknown = await markQuery(query, QUIET).catch((cause: Error) => {
    throw new Error(driverMessage(cause), { cause });
  });
  return rowsOf(knex, response).map((row) => columns.map((_, index) => row[`c${index}`]));
}

export const limit = (count: number): Sql => trusted(`limit ${Math.trunc(count)}`);
export const COUNT = trusted('count(*)');
