import type { Knex } from 'knex';
import { ident, idKindOf, join, select, sql, trusted, type Sql } from '../../../database/src/index.ts';
import { byFirst, type Catalog, type CatalogTable, type DeclaredKey } from './catalog.ts';
import { numbered } from './numbered.ts';

type TableRow = [
  oid: string,
  schema: string,
  table: string,
  kind: string,
  visible: boolean,
  readable: boolean,
  filtered: boolean,
];
type ColumnRow = [table: string, name: string, type: string];
type KeyRow = [
  table: string,
  id: string,
  column: string,
  parent: string | null,
  parentColumn: string,
  match: string,
  conversion: string,
];

const list = (...expressions: string[]): Sql[] => expressions.map(trusted);

/** The schemas that the search path names, whether they exist or not. */
async function searchPath(knex: Knex): Promise<string[]> {
  const [[setting, found]] = (await select(
    knex,
    list("current_setting('search_path')", 'array_to_json(current_schemas(false))::text'),
    sql``,
  )) as [[string, string]];
  const named = (setting.match(/"(?:[^"]|"")*"|[^\s,]+/g) ?? []).map((name) =>
    name[0] === '"' ? name.slice(1, -1).replaceAll('""', '"') : name.toLowerCase(),
  );
  const all = new Set([...(JSON.parse(found) as string[]), ...named]);
  return [...all].filter((name) => name && name !== '$user' && !name.startsWith('pg_'));
}

/** PostgreSQL compares a key by the parent's collation, and ignores trailing spaces for a char(n). */
const CONVERSION = `case when r.atttypid = 'bpchar'::regtype then '::bpchar' else '' end ||
  case when r.attcollation not in (0, a.attcollation) then ' collate ' || r.attcollation::regcollation::text else '' end`;

/** Reads pg_catalog, because information_schema hides what the role has no grant on. */
export async function readPostgresCatalog(
  knex: Knex,
  schemas: readonly string[] | undefined,
): Promise<Catalog> {
  const chosen = schemas ? [...schemas] : await searchPath(knex);
  const existing = await select(
    knex,
    list('nspname'),
    sql`from pg_namespace where nspname !~ '^(pg_|information_schema$)' order by 1`,
  );
  const own = sql`select t.oid from pg_class t join pg_namespace s on s.oid = t.relnamespace
    where t.relkind in ('r', 'p', 'v', 'f') and s.nspname in (${join(['', ...chosen])})`;
  const wanted = sql`${own} union select confrelid from pg_constraint where conrelid in (${own})`;
  const tables = (await select(
    knex,
    list(
      'c.oid::text',
      'n.nspname',
      'c.relname',
      'c.relkind::text',
      'pg_table_is_visible(c.oid)',
      "has_schema_privilege(n.oid, 'usage') and has_any_column_privilege(c.oid, 'select')",
      'row_security_active(c.oid)',
    ),
    sql`from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid in (${wanted}) order by 3, 2`,
  )) as TableRow[];
  const columns = (await select(
    knex,
    list('a.attrelid::text', 'a.attname', 'format_type(coalesce(nullif(y.typbasetype, 0), y.oid), null)'),
    sql`from pg_attribute a join pg_type y on y.oid = a.atttypid
      where a.attrelid in (${wanted}) and a.attnum > 0 and not a.attisdropped order by a.attnum`,
  )) as ColumnRow[];
  const keyColumns = (await select(
    knex,
    list(
      'k.conrelid::text',
      'k.oid::text',
      'a.attname',
      'r.attrelid::text',
      'r.attname',
      'k.confmatchtype::text',
      CONVERSION,
    ),
    sql`from pg_constraint k cross join generate_subscripts(k.conkey, 1) i
      join pg_attribute a on a.attrelid = k.conrelid and a.attnum = k.conkey[i]
      left join pg_attribute r on r.attrelid = k.confrelid and r.attnum = k.confkey[i]
      where k.contype = 'p' and k.conrelid in (${wanted}) or k.contype = 'f' and k.conparentid = 0 and k.conrelid in (${own})
      order by k.oid, i`,
  )) as KeyRow[];

  const names = new Map(
    tables.map(([oid, schema, table, , visible]) => [oid, visible ? table : `${schema}.${table}`]),
  );
  const [columnsOf, keysOf] = [byFirst(1, columns), byFirst(1, keyColumns)];
  const toKey = (parts: KeyRow[]): DeclaredKey => ({
    parentName: names.get(parts[0]![3]!)!,
    columns: parts.map((part) => part[2]),
    parentColumns: parts.map((part) => part[4]),
    matchFull: parts[0]![5] === 'f',
    conversions: parts.map((part) => trusted(part[6])),
  });

  function toTable([oid, schema, stored, kind, , readable, filtered]: TableRow): CatalogTable {
    const path = sql`${ident(schema)}.${ident(stored)}`;
    const described = columnsOf.get(oid) ?? [];
    const constraints = [...byFirst(2, keysOf.get(oid) ?? []).values()];
    const primaryKey = constraints.find(([first]) => first![3] === null)?.map((part) => part[2]) ?? [];
    const identified = (rows: Sql): { source: Sql; key: string[] } =>
      primaryKey.length ? { source: rows, key: primaryKey } : numbered(rows);
    return {
      name: names.get(oid)!,
      stored,
      schema,
      columns: described.map(([, name]) => name),
      kinds: described.map(([, , type]) => idKindOf(type)),
      primaryKey,
      keys: constraints.filter(([first]) => first![3] !== null).map(toKey),
      ...identified(path),
      // A key covers a table's partitions, but not the tables that inherit from it.
      ownRows: kind === 'r' ? identified(sql`only ${path}`).source : undefined,
      isView: kind === 'v',
      filtered,
      unreadable: readable ? undefined : 'this role has no grant to read it',
    };
  }
  return { tables: tables.map(toTable), chosen, existing: existing.map(([name]) => name as string) };
}
