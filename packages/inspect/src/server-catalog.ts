import type { Knex } from 'knex';
import { groupBy } from 'lodash-es';
import { ident, select, sql, trusted } from '../../database/src/index.ts';
import type { CatalogTable } from './catalog.ts';
import { numbered } from './numbered.ts';

const columnsNamed = (list: string): ReturnType<typeof trusted>[] => list.split(', ').map(trusted);

/** Each row is one column of a primary or foreign key: table, constraint, column, parent table, parent column. */
function readKeyColumns(knex: Knex, postgres: boolean): Promise<unknown[][]> {
  if (!postgres) {
    return select(
      knex,
      columnsNamed('table_name, constraint_name, column_name, referenced_table_name, referenced_column_name'),
      sql`from information_schema.key_column_usage where table_schema = database()
        and (constraint_name = 'PRIMARY' or referenced_table_schema = database()) order by ordinal_position`,
    );
  }
  return select(
    knex,
    columnsNamed('t.relname, k.conname, a.attname, p.relname, r.attname'),
    sql`from pg_constraint k join pg_class t on t.oid = k.conrelid
      cross join generate_subscripts(k.conkey, 1) i
      join pg_attribute a on a.attrelid = t.oid and a.attnum = k.conkey[i]
      left join pg_class p on p.oid = k.confrelid
      left join pg_attribute r on r.attrelid = p.oid and r.attnum = k.confkey[i]
      where t.relnamespace = (select oid from pg_namespace where nspname = current_schema()) and k.conparentid = 0
        and (k.contype = 'p' or k.contype = 'f' and p.relnamespace = t.relnamespace) order by i`,
  );
}

/** The tables of the current PostgreSQL schema or MySQL database. */
export async function readServerCatalog(knex: Knex, postgres: boolean): Promise<CatalogTable[]> {
  const current = postgres ? sql`current_schema()` : sql`database()`;
  const columns = (await select(
    knex,
    columnsNamed('table_name, column_name, data_type'),
    sql`from information_schema.columns where table_schema = ${current} order by table_name, ordinal_position`,
  )) as [string, string, string][];
  const keyColumns = (await readKeyColumns(knex, postgres)) as [
    string,
    string,
    string,
    string | null,
    string,
  ][];

  return Object.values(groupBy(columns, ([table]) => `:${table}`)).map((rows) => {
    const name = rows[0]![0];
    const own = keyColumns.filter(([table]) => table === name);
    const primaryKey = own.filter((row) => row[3] === null).map((row) => row[2]);
    const keys = Object.values(
      groupBy(
        own.filter((row) => row[3] !== null),
        1,
      ),
    ).map((parts) => ({
      parentName: parts[0]![3]!,
      columns: parts.map((part) => part[2]),
      parentColumns: parts.map((part) => part[4]),
    }));
    return {
      name,
      columns: rows.map(([, column]) => column),
      textColumns: rows.filter(([, , type]) => /char|text/.test(type)).map(([, column]) => column),
      primaryKey,
      keys,
      ...(primaryKey.length ? { source: ident(name), key: primaryKey } : numbered(ident(name))),
    };
  });
}
