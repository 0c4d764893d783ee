import type { Knex } from 'knex';
import { clientOf } from '../knex-client.ts';
import { sql, type Sql } from '../sql.ts';
import type { Dialect, IdValue } from './dialect.ts';
import { portable } from './portable.ts';

const MAX_INT32 = 2 ** 31 - 1;
const INT8 = 20;

type Parser = (text: string) => unknown;
interface Types {
  getTypeParser(type: number, format: string): Parser;
}

const asText = ({ value }: IdValue): Sql => sql`cast(${value} as text)`;

/** A cast of text that is no integer, or no UUID, would fail the whole statement. Such text gives NULL here. */
function sameId(indexed: IdValue, other: IdValue): Sql {
  const text = asText(other);
  if (indexed.kind === 'other') return sql`${asText(indexed)} = ${text}`;
  if (indexed.kind === other.kind) return sql`${indexed.value} = ${other.value}`;
  if (indexed.kind === 'text') return sql`${indexed.value} = ${text}`;
  if (indexed.kind === 'uuid') {
    return sql`${indexed.value} = case when length(${text}) = 36
      and translate(${text}, '123456789abcdef', '000000000000000') = '00000000-0000-0000-0000-000000000000'
      then ${text}::uuid end`;
  }
  return sql`${indexed.value} = case when ${text} ~ '^(0|-{0,1}[1-9][0-9]{0,18})$' then
    case when ${text}::numeric between -9223372036854775808 and 9223372036854775807 then ${text}::bigint end end`;
}

/** pg gives a bigint as text, unless the program has set a parser that makes it a number. */
function exactTypes(knex: Knex): Types {
  const { driver, connectionSettings } = clientOf(knex) as unknown as Record<string, { types?: Types }>;
  const own = connectionSettings?.types ?? driver!.types!;
  return {
    getTypeParser(type, format) {
      const parse = own.getTypeParser(type, format);
      return type === INT8 ? (text) => (Number.isSafeInteger(Number(text)) ? parse(text) : text) : parse;
    },
  };
}

export const postgres: Dialect = {
  ...portable,
  name: 'postgres',
  escapeMarks: (text) => text.replaceAll('?', '\\?'),
  like: sql`ilike`,
  // There is no min() of a boolean or a UUID.
  lowest: '(array_agg(:column: order by :column:))[1]',
  sameId,
  // One array is read sooner than a long list, but is refused if an id is too large for the column.
  amongIntegers: (ids) =>
    ids.every((id) => Math.abs(id) <= MAX_INT32) ? [`?? = any('{${ids.join()}}')`] : undefined,
  scansForLongLists: true,
  packing: {
    numbers: (column) => `string_agg(${column}::text, ',')`,
    texts: (column) => `to_json(array_agg(${column}))::text`,
    // A long VALUES list is slow to plan.
    table(rows) {
      const arrays = [0, 1, 2].map((column) => `'{${rows.map((row) => row[column]).join()}}'::bigint[]`);
      return `unnest(${arrays.join()}) as link (column1, column2, column3)`;
    },
  },
  maxBindings: 30_000,

  rowsOf: (response) => (response as { rows: never[] }).rows,
  readExactly: (knex, query, _, read) => read(query.options({ types: exactTypes(knex) })),
  strictTypes: true,

  failureAborts: true,
  lock: (query) => query.forNoKeyUpdate(),

  // to_regclass follows the whole search path, as the statements will. knex's hasTable looks in its first schema.
  columnsOf: (table, schema) => [
    [
      sql`a.attname`,
      sql`format_type(coalesce(nullif(t.typbasetype, 0), t.oid), null)`,
      sql`pg_get_expr(d.adbin, d.adrelid)`,
      sql`row_security_active(a.attrelid)`,
    ],
    sql`from pg_attribute a join pg_type t on t.oid = a.atttypid
      left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
      where a.attrelid = to_regclass(${[schema ?? [], table]
        .flat()
        .map((name) => portable.quote(name))
        .join('.')})
        and a.attnum > 0 and not a.attisdropped order by a.attnum`,
  ],
  sideEffects: [
    [sql`name`, sql`action`],
    sql`from (
      select c.relname::text as name, 'any' as action from pg_class c
        where c.relhasrules or exists (select 1 from pg_trigger g where g.tgrelid = c.oid and not g.tgisinternal)
          or c.relkind in ('r', 'p') and exists (select 1 from pg_inherits i where c.oid in (i.inhrelid, i.inhparent))
      union select c.relname, 'delete' from pg_constraint k join pg_class c on c.oid = k.confrelid
        where k.confdeltype in ('c', 'n', 'd')
      union select c.relname, 'update' from pg_constraint k join pg_class c on c.oid = k.confrelid
        where k.confupdtype in ('c', 'n', 'd')
      union select p.proname, 'call' from pg_proc p join pg_language l on l.oid = p.prolang
        where p.provolatile = 'v' and l.lanname not in ('c', 'internal')
          and p.pronamespace <> 'pg_catalog'::regnamespace) effects`,
  ],
};
