import type { Knex } from 'knex';
import { groupBy } from 'lodash-es';
import { ident, select, sql, trusted, type Sql } from '../../database/src/index.ts';
import type { CatalogTable, DeclaredKey } from './catalog.ts';
import { numbered } from './numbered.ts';

/** The tables in which the full-text and R-tree modules keep their data. */
const SHADOW = /^(.+)_(data|idx|content|docsize|config|segments|segdir|stat|node|parent|rowid)$/;

const pragma = (knex: Knex, columns: string, rest: Sql): Promise<unknown[][]> =>
  select(knex, columns.split(' ').map(ident), sql`from ${rest}`);

async function uniqueSetsOf(knex: Knex, table: string): Promise<string[][]> {
  const rest = sql`from pragma_index_list(${table}) l, pragma_index_info(l.name) i where l."unique" and not l.partial`;
  const rows = await select(knex, [trusted('l.seq'), trusted('i.name')], rest);
  return Object.values(groupBy(rows, 0)).map((index) => index.map(([, column]) => String(column)));
}

async function keysOf(knex: Knex, table: string): Promise<DeclaredKey[]> {
  const rows = await pragma(
    knex,
    'id table from to',
    sql`pragma_foreign_key_list(${table}) order by id, seq`,
  );
  return Object.values(groupBy(rows, 0))
    .reverse()
    .map((parts) => ({
      parentName: parts[0]![1] as string,
      columns: parts.map((part) => part[2] as string),
      parentColumns: parts.flatMap((part) => (part[3] as string | null) ?? []),
    }));
}

async function describe(knex: Knex, name: string, isView: boolean): Promise<CatalogTable> {
  const info = await pragma(knex, 'name pk', sql`pragma_table_xinfo(${name}) where hidden <> 1 order by cid`);
  const columns = info.map(([column]) => column as string);
  const primaryKey = info
    .filter(([, pk]) => pk)
    .sort((a, b) => Number(a[1]) - Number(b[1]))
    .map(([column]) => column as string);
  const base = { name, columns, primaryKey, textColumns: [] };
  if (isView) return { ...base, ...numbered(ident(name)), isView, keys: [], uniqueSets: [] };

  const indexed = await uniqueSetsOf(knex, name);
  const rowid = ['rowid', '_rowid_', 'oid'].find(
    (alias) => !columns.some((column) => column.toLowerCase() === alias),
  );
  const canRead = (column: string): Promise<boolean> =>
    select(knex, [ident(column)], sql`from ${ident(name)} limit 0`).then(
      () => true,
      () => false,
    );
  // A primary key other than the rowid may hold NULLs, so the rowid is the surer key where there is one.
  const isRowidAlias = primaryKey.length === 1 && !indexed.some((set) => set.join() === primaryKey.join());
  const key = !isRowidAlias && rowid && (await canRead(rowid)) ? [rowid] : primaryKey;
  const identity = key.length ? { source: ident(name), key } : numbered(ident(name));
  return { ...base, ...identity, keys: await keysOf(knex, name), uniqueSets: [primaryKey, ...indexed] };
}

export async function readSqliteCatalog(knex: Knex): Promise<CatalogTable[]> {
  const rest = sql`sqlite_master where type in ('table', 'view') and substr(name, 1, 7) <> 'sqlite_' order by name`;
  const entries = (await pragma(knex, 'name type rootpage', rest)) as [string, string, number | null][];
  const virtual = new Set(
    entries.filter(([, type, page]) => type === 'table' && !page).map(([name]) => name),
  );
  const tables: CatalogTable[] = [];
  for (const [name, type] of entries) {
    if (virtual.has(SHADOW.exec(name)?.[1] ?? '')) continue;
    try {
      tables.push(await describe(knex, name, type === 'view'));
    } catch (error) {
      if (type === 'table' && !virtual.has(name)) throw error;
      const unreadable = (error as Error).message;
      tables.push({
        name,
        source: ident(name),
        columns: [],
        key: [],
        primaryKey: [],
        keys: [],
        textColumns: [],
        isView: type === 'view',
        unreadable,
      });
    }
  }
  return tables;
}
