import type { Knex } from 'knex';
import { sql } from '../sql.ts';
import type { Dialect } from './dialect.ts';
import { portable, quoteWith } from './portable.ts';

const LONG_LIST = 500;
const quote = quoteWith('`');

export const sqlite: Dialect = {
  ...portable,
  name: 'sqlite',
  quote,
  bare: (column) => sql`+${column}`,
  sameId: (indexed, other) => sql`${indexed.value} = +${other.value}`,
  // The plus sign lets the values take the column's type, as those of a list do.
  amongIntegers: (ids) =>
    ids.length >= LONG_LIST ? ['?? in (select +value from json_each(?))', JSON.stringify(ids)] : undefined,
  packing: {
    numbers: (column) => `group_concat(${column})`,
    texts: (column) => `json_group_array(cast(${column} as text))`,
    table: (rows) => `(values ${rows.map((row) => `(${row.join()})`).join()}) as link`,
  },
  // Under SQLite's 32,766.
  maxBindings: 30_000,

  // The sqlite3 driver has no way to give a BigInt, so the digits come as text beside the number.
  async readExactly(knex, query, columns, read) {
    const digits = columns.map(
      (name, index) =>
        `iif(typeof(${quote(name)}) = 'integer', cast(${quote(name)} as text), null) as digits${index}`,
    );
    const rows = await read(knex.raw(`select *, ${digits.join()} from (?)`, [query as Knex.Raw]));
    for (const row of rows) {
      columns.forEach((name, index) => {
        const text = row[`digits${index}`] as string | null;
        if (text && !Number.isSafeInteger(Number(text))) row[name] = BigInt(text);
        delete row[`digits${index}`];
      });
    }
    return rows;
  },
  looseTypes: true,
  // knex writes a multi-row insert as a union, which stops at 500 rows and fills gaps with NULL.
  insertedIds: 'spelt out',

  inProcess: true,
  lock: (query) => query,

  columnsOf: (table, schema) => [
    [sql`name`, sql`type`, sql`dflt_value`, sql`0`],
    sql`from pragma_table_xinfo(${table}, ${schema ?? null}) where hidden <> 1 order by cid`,
  ],
  indexedColumns: (table, schema) => [
    [sql`i.name`],
    sql`from pragma_index_list(${table}, ${schema ?? null}) l, pragma_index_info(l.name, ${schema ?? null}) i
      where i.seqno = 0 and not l.partial`,
  ],
  sideEffects: [
    [sql`name`, sql`action`],
    sql`from (
      with keys as (select k.* from sqlite_master t, pragma_foreign_key_list(t.name) k where t.type = 'table')
      select tbl_name as name, 'any' as action from sqlite_master where type = 'trigger'
      union select tbl_name, 'any' from sqlite_temp_master where type = 'trigger'
      union select name, 'any' from sqlite_master where type = 'table' and sql like '%conflict%replace%'
      union select "table", 'delete' from keys where on_delete not in ('NO ACTION', 'RESTRICT')
      union select "table", 'update' from keys where on_update not in ('NO ACTION', 'RESTRICT'))`,
  ],
};
