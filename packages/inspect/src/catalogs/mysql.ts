import type { Knex } from 'knex';
import { ident, idKindOf, join, select, sql, trusted, type Sql } from '../../../database/src/index.ts';
import { byFirst, unreadableTable, type Catalog, type CatalogTable } from './catalog.ts';
import { numbered } from './numbered.ts';

type ColumnRow = [schema: string, table: string, name: string, type: string];
type KeyRow = [
  schema: string,
  table: string,
  id: string,
  column: string,
  parentSchema: string | null,
  parent: string,
  parentColumn: string,
];

const OWN_SCHEMAS = ['information_schema', 'mysql', 'performance_schema', 'sys'];
const list = (names: string): Sql[] => names.split(' ').map(trusted);

export async function readMysqlCatalog(knex: Knex, schemas: readonly string[] | undefined): Promise<Catalog> {
  const current = (await select(knex, list('database()'), sql``))[0]![0] as string | null;
  const chosen = [...(schemas ?? (current === null ? [] : [current]))];
  const existing = (await select(knex, list('schema_name'), sql`from information_schema.schemata order by 1`))
    .map(([name]) => name as string)
    .filter((name) => !OWN_SCHEMAS.includes(name) || chosen.includes(name));
  const nameOf = (schema: string, table: string): string =>
    schema === current ? table : `${schema}.${table}`;
  const keysIn = async (names: string[]): Promise<KeyRow[]> =>
    (await select(
      knex,
      list(
        'table_schema table_name constraint_name column_name referenced_table_schema referenced_table_name referenced_column_name',
      ),
      sql`from information_schema.key_column_usage where table_schema in (${join(names.length ? names : [''])})
        and (constraint_name = 'PRIMARY' or referenced_table_name is not null) order by constraint_name, ordinal_position`,
    )) as KeyRow[];

  const ownKeys = await keysIn(chosen);
  const parents = new Map(
    ownKeys.flatMap(([, , , , schema, table]) =>
      schema === null ? [] : [[nameOf(schema, table), [schema, table] as const]],
    ),
  );
  const others = [...new Set(Array.from(parents.values(), ([schema]) => schema))].filter(
    (name) => !chosen.includes(name),
  );
  const keysOf = byFirst(2, [...ownKeys, ...(others.length ? await keysIn(others) : [])]);
  const columns = (await select(
    knex,
    list('table_schema table_name column_name data_type'),
    sql`from information_schema.columns where table_schema in (${join([...chosen, ...others, ...(chosen.length ? [] : [''])])})
      order by table_name, ordinal_position`,
  )) as ColumnRow[];

  const tables = [...byFirst(2, columns)].flatMap(([path, rows]): CatalogTable[] => {
    const [schema, stored] = rows[0]!;
    const name = nameOf(schema, stored);
    if (!chosen.includes(schema) && !parents.has(name)) return [];
    const constraints = [...byFirst(3, keysOf.get(path) ?? []).values()];
    const primaryKey = constraints.find(([first]) => first![4] === null)?.map((part) => part[3]) ?? [];
    const keys = constraints
      .filter(([first]) => first![4] !== null && chosen.includes(schema))
      .map((parts) => ({
        parentName: nameOf(parts[0]![4]!, parts[0]![5]),
        columns: parts.map((part) => part[3]),
        parentColumns: parts.map((part) => part[6]),
      }));
    const source = sql`${ident(schema)}.${ident(stored)}`;
    const described = { columns: rows.map((row) => row[2]), kinds: rows.map((row) => idKindOf(row[3])) };
    return [
      {
        name,
        stored,
        schema,
        primaryKey,
        keys,
        ...described,
        ...(primaryKey.length ? { source, key: primaryKey } : numbered(source)),
      },
    ];
  });

  // The catalog hides a table from a user with no grant on it. Only the error tells that from its absence.
  for (const [name, [schema, stored]] of parents) {
    if (tables.some((table) => table.name === name)) continue;
    const source = sql`${ident(schema)}.${ident(stored)}`;
    await select(knex, list('1'), sql`from ${source} limit 0`).catch(({ cause }: Error) => {
      if ((cause as { code?: string }).code?.includes('DENIED'))
        tables.push(unreadableTable({ name, stored, schema, source }, 'this user has no grant to read it'));
    });
  }
  return { tables, chosen, existing };
}
