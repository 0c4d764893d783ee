import type { Knex } from 'knex';
import { clientOf } from '../knex-client.ts';
import { sql, type Sql } from '../sql.ts';
import type { Dialect, IdValue } from './dialect.ts';
import { portable, quoteWith } from './portable.ts';

type TypeCast = (field: { type: string; string(): string | null }, next: () => unknown) => unknown;

/** Both drivers take a `typeCast` for one query. The `mysql` driver takes `supportBigNumbers` only for a connection. */
function exactCast(knex: Knex): TypeCast {
  const own = (clientOf(knex).connectionSettings as { typeCast?: unknown }).typeCast;
  return (field, next) => {
    if (field.type !== 'LONGLONG') return typeof own === 'function' ? (own as TypeCast)(field, next) : next();
    const text = field.string();
    return text !== null && Number.isSafeInteger(Number(text)) ? Number(text) : text;
  };
}

/** Text and a number are compared as floats, so that 'abc' equals 0. `concat` makes text of any collation. */
function sameId(indexed: IdValue, other: IdValue): Sql {
  if (indexed.kind === other.kind) return sql`${indexed.value} = ${other.value}`;
  if (indexed.kind === 'text') return sql`${indexed.value} = concat(${other.value})`;
  const probe =
    indexed.kind === 'integer' ? sql`cast(${other.value} as decimal(20))` : sql`concat(${other.value})`;
  return sql`${indexed.value} = ${probe} and concat(${indexed.value}) = concat(${other.value})`;
}

export const mysql: Dialect = {
  ...portable,
  name: 'mysql',
  quote: quoteWith('`'),
  asText: (value) => sql`cast(${value} as char)`,
  exactText: (value) => sql`cast(convert(${value} using utf8mb4) as binary)`,
  sameId,
  maxBindings: 30_000,

  rowsOf: (response) => (response as [never[]])[0],
  readExactly: (knex, query, _, read) => read(query.options({ typeCast: exactCast(knex) })),
  insertedIds: 'first only',
  nameCollation: 'utf8mb4_bin',

  readsFromSnapshot: true,
  updatesFromItself: false,
  // The default level locks the gaps between rows too, which deadlocks writers of unrelated links.
  transactionConfig: { isolationLevel: 'read committed' },

  // The full type, because the width is all that tells a boolean from a small integer.
  columnsOf: (table, schema) => [
    [sql`column_name`, sql`column_type`, sql`nullif(column_default, 'NULL')`, sql`0`],
    sql`from information_schema.columns where table_schema = ${schema ?? sql`database()`} and table_name = ${table}
      order by ordinal_position`,
  ],
  sideEffects: [
    [sql`name`, sql`effect`],
    sql`from (
      select event_object_table as name, 'any' as effect from information_schema.triggers where trigger_schema = database()
      union select table_name, 'any' from information_schema.views where table_schema = database()
      union select referenced_table_name, 'delete' from information_schema.referential_constraints
        where constraint_schema = database() and delete_rule not in ('NO ACTION', 'RESTRICT')
      union select referenced_table_name, 'update' from information_schema.referential_constraints
        where constraint_schema = database() and update_rule not in ('NO ACTION', 'RESTRICT')
      union select routine_name, 'call' from information_schema.routines where routine_schema = database()) effects`,
  ],
};
