import type { Knex } from 'knex';
import { groupBy } from 'lodash-es';
import { ident, idKindOf, select, sql, trusted, type Sql } from '../../../database/src/index.ts';
import { unreadableTable, type Catalog, type CatalogTable, type DeclaredKey } from './catalog.ts';
import { numbered } from './numbered.ts';

type Place = Pick<CatalogTable, 'name' | 'stored' | 'schema' | 'source'>;
type Entry = [name: string, type: string, rootPage: number | null, definition: string];

/** The tables in which each module keeps its data, by the end of their names. */
const SHADOWS: [module: RegExp, suffixes: string[]][] = [
  [/using\s+["'`]?fts[34]/i, ['content', 'segments', 'segdir', 'docsize', 'stat']],
  [/using\s+["'`]?fts5/i, ['content', 'data', 'idx', 'docsize', 'config']],
  [/using\s+["'`]?(rtree|geopoly)/i, ['node', 'parent', 'rowid']],
];

function shadowsOf([name, , , definition]: Entry): string[] {
  const suffixes = SHADOWS.find(([module]) => module.test(definition))?.[1] ?? [];
  // With a `content` option, the table of that name is the user's own.
  const made = /\bcontent\s*=/i.test(definition)
    ? suffixes.filter((suffix) => suffix !== 'content')
    : suffixes;
  return made.map((suffix) => `${name}_${suffix}`);
}

const nameIn = (schema: string, table: string): string => (schema === 'main' ? table : `${schema}.${table}`);

const pragma = (knex: Knex, columns: string, rest: Sql): Promise<unknown[][]> =>
  select(knex, columns.split(' ').map(ident), sql`from ${rest}`);

async function uniqueSetsOf(knex: Knex, { stored, schema }: Place): Promise<string[][]> {
  const rest = sql`from pragma_index_list(${stored}, ${schema}) l, pragma_index_info(l.name, ${schema}) i
    where l."unique" and not l.partial`;
  const rows = await select(knex, [trusted('l.seq'), trusted('i.name')], rest);
  return Object.values(groupBy(rows, 0)).map((index) => index.map(([, column]) => String(column)));
}

async function keysOf(knex: Knex, { stored, schema }: Place): Promise<DeclaredKey[]> {
  const rows = await pragma(
    knex,
    'id table from to',
    sql`pragma_foreign_key_list(${stored}, ${schema}) order by id, seq`,
  );
  return Object.values(groupBy(rows, 0))
    .reverse()
    .map((parts) => ({
      parentName: nameIn(schema, parts[0]![1] as string),
      columns: parts.map((part) => part[2] as string),
      parentColumns: parts.flatMap((part) => (part[3] as string | null) ?? []),
    }));
}

async function describe(knex: Knex, place: Place, isView: boolean): Promise<CatalogTable> {
  const { stored, schema, source } = place;
  const info = await pragma(
    knex,
    'name pk type',
    sql`pragma_table_xinfo(${stored}, ${schema}) where hidden <> 1 order by cid`,
  );
  const columns = info.map(([column]) => column as string);
  const primaryKey = info
    .filter(([, pk]) => Number(pk))
    .sort((a, b) => Number(a[1]) - Number(b[1]))
    .map(([column]) => column as string);
  const base = { ...place, columns, primaryKey, kinds: info.map(([, , type]) => idKindOf(String(type))) };
  if (isView) return { ...base, ...numbered(source), isView, keys: [], uniqueSets: [] };

  const indexed = await uniqueSetsOf(knex, place);
  const rowid = ['rowid', '_rowid_', 'oid'].find(
    (alias) => !columns.some((column) => column.toLowerCase() === alias),
  );
  const canRead = (column: string): Promise<boolean> =>
    select(knex, [ident(column)], sql`from ${source} limit 0`).then(
      () => true,
      () => false,
    );
  // A primary key other than the rowid may hold NULLs, so the rowid is the surer key where there is one.
  const isRowidAlias = primaryKey.length === 1 && !indexed.some((set) => set.join() === primaryKey.join());
  const key = !isRowidAlias && rowid && (await canRead(rowid)) ? [rowid] : primaryKey;
  const identity = key.length ? { key, order: key } : numbered(source);
  return { ...base, ...identity, keys: await keysOf(knex, place), uniqueSets: [primaryKey, ...indexed] };
}

async function tablesIn(knex: Knex, schema: string): Promise<CatalogTable[]> {
  const rest = sql`${ident(schema)}.sqlite_master where type in ('table', 'view') and substr(name, 1, 7) <> 'sqlite_' order by name`;
  const entries = (await pragma(knex, 'name type rootpage sql', rest)) as Entry[];
  const virtual = entries.filter(([, type, page]) => type === 'table' && !Number(page));
  const shadows = new Set(virtual.flatMap(shadowsOf));
  const tables: CatalogTable[] = [];
  for (const entry of entries) {
    const [stored, type, , definition] = entry;
    // No module declares a foreign key.
    if (shadows.has(stored) && !/\breferences\b/i.test(definition)) continue;
    const place = {
      name: nameIn(schema, stored),
      stored,
      schema,
      source: sql`${ident(schema)}.${ident(stored)}`,
    };
    try {
      tables.push(await describe(knex, place, type === 'view'));
    } catch (error) {
      if (type === 'table' && !virtual.includes(entry)) throw error;
      tables.push({ ...unreadableTable(place, (error as Error).message), isView: type === 'view' });
    }
  }
  return tables;
}

/** A schema is the main database or an attached one. */
export async function readSqliteCatalog(knex: Knex, schemas: readonly string[] = ['main']): Promise<Catalog> {
  const existing = (await pragma(knex, 'name', sql`pragma_database_list`))
    .map(([name]) => name as string)
    .filter((name) => name !== 'temp' || schemas.includes(name));
  const tables: CatalogTable[] = [];
  for (const schema of schemas) if (existing.includes(schema)) tables.push(...(await tablesIn(knex, schema)));
  return { tables, chosen: [...schemas], existing };
}
