import type { Knex } from 'knex';
import { chunk } from 'lodash-es';
import {
  columnOf,
  COUNT,
  dialectOf,
  join,
  limit,
  select,
  sql,
  type Sql,
} from '../../../database/src/index.ts';
import { kindOf, type CatalogTable } from '../catalogs/catalog.ts';

const SAMPLE = 500;
const STRETCHES = 10;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const isInteger = (value: unknown): boolean => /^-?\d{1,19}$/.test(String(value));

/** Rows from all along a table where its key allows, since the orphans are often the oldest rows. */
export async function sampleRows(knex: Knex, table: CatalogTable, columns: string[]): Promise<unknown[][]> {
  const list = columns.map((name) => columnOf('t', name));
  const read = (rest: Sql): Promise<unknown[][]> => select(knex, list, sql`from ${table.source} t ${rest}`);
  const first = await read(limit(SAMPLE + 1));
  const order = table.order ?? table.primaryKey;
  if (first.length <= SAMPLE || !order.length) return first;
  const key = columnOf('t', order[0]!);
  const end = async (way: Sql): Promise<unknown> =>
    (await select(knex, [key], sql`from ${table.source} t order by ${key} ${way} limit 1`))[0]![0];
  const [low, high] = [await end(sql`asc`), await end(sql`desc`)];
  if (!isInteger(low) || !isInteger(high))
    return [...first.slice(SAMPLE / 2), ...(await read(sql`order by ${key} desc ${limit(SAMPLE / 2)}`))];
  const [from, to] = [low, high].map((value) => BigInt(String(value))) as [bigint, bigint];
  const rows: unknown[][] = [];
  for (let stretch = 0n; stretch < STRETCHES; stretch++) {
    const start = from + ((to - from) * stretch) / BigInt(STRETCHES);
    const stop = from + ((to - from) * (stretch + 1n)) / BigInt(STRETCHES);
    rows.push(
      ...(await read(
        sql`where ${key} > ${start} and ${key} <= ${stop} order by ${key} ${limit(SAMPLE / STRETCHES)}`,
      )),
    );
  }
  return rows;
}

/** For a column that is mostly NULL, or for one type's rows. */
export async function sampleWhere(
  knex: Knex,
  table: CatalogTable,
  column: string,
  condition: Sql,
): Promise<unknown[]> {
  const value = columnOf('t', column);
  const rest = sql`from ${table.source} t where ${value} is not null and ${condition} ${limit(SAMPLE / 2)}`;
  return (await select(knex, [value], rest)).flat();
}

/** A table's size, as far as it matters beside a sample. */
export async function sizeOf(knex: Knex, table: CatalogTable): Promise<number> {
  const rest = sql`from (select 1 as one from ${table.source} t ${limit(SAMPLE)}) s`;
  return Number((await select(knex, [COUNT], rest))[0]![0]);
}

/** Those of some values that a column has, as text. */
export async function foundIn(
  knex: Knex,
  table: CatalogTable,
  column: string,
  values: readonly unknown[],
): Promise<Set<string>> {
  const dialect = dialectOf(knex);
  const kind = kindOf(table, column);
  const fits = (value: unknown): boolean =>
    kind === 'integer' ? isInteger(value) : kind !== 'uuid' || UUID.test(String(value));
  const own = columnOf('p', column);
  const found = new Set<string>();
  for (const some of chunk([...new Set(values)].filter(fits), SAMPLE)) {
    const typed = some.map((value) => {
      if (dialect.strictTypes && kind === 'integer') return sql`cast(${String(value)} as bigint)`;
      return kind === 'text' ? String(value) : value;
    });
    const rows = await select(
      knex,
      [own],
      sql`from ${table.source} p where ${own} in (${join(typed)}) group by ${own}`,
    );
    const present = new Set(rows.map(([value]) => String(value).toLowerCase()));
    for (const value of some) if (present.has(String(value).toLowerCase())) found.add(String(value));
  }
  return found;
}
