import type { Knex } from 'knex';
import { checkOptions, print } from '../../core/src/index.ts';
import { searchOf, type Row, type Search } from './component.ts';
import { listOf, type Match } from './filters.ts';
import { linksWith, matching, page, withWhere, type Order } from './match.ts';
import type { Session } from './session.ts';
import { decodeValue, type Column, type Table } from './table.ts';
import type { Aggregate, Filters } from './types.ts';

/** One key of the result, under an alias that no column can clash with. */
interface Output {
  key: string;
  alias: string;
  expression: Knex.Raw;
  decode(value: unknown): unknown;
}

const RECORD = 'matched_record';
const LINK = 'group_link';
const FUNCTIONS = ['avg', 'avgDistinct', 'count', 'countDistinct', 'min', 'max', 'sum', 'sumDistinct'];

function aggregateOutput(session: Session, table: Table, aggregate: Aggregate, index: number): Output {
  checkOptions('aggregate', aggregate, ['fn', 'args', 'as']);
  const { fn, args = '*', as = fn } = aggregate;
  if (!FUNCTIONS.includes(fn))
    throw new TypeError(`Unknown aggregate ${print(fn).text}. Known: ${FUNCTIONS.join(', ')}`);
  const [name, distinct] = fn.split(/(Distinct)/);
  if (args === '*' && name !== 'count') throw new TypeError(`The aggregate "${fn}" needs a column as args`);
  const column = args === '*' ? 'id' : table.column(args, 'aggregate').name;
  const expression = session.db.raw(`${name}(${distinct ? 'distinct ' : ''}??)`, [`${RECORD}.${column}`]);
  return { key: as, alias: `total${index}`, expression, decode: (value) => value };
}

/** Joins each record to its groups, once each however many links there are between the two. */
function joinGroups(session: Session, query: Knex.QueryBuilder, table: Table, by: Search): void {
  const { sqlName } = session.registry.table(by.name);
  const pairs = linksWith(session, 'source', by, table).distinct('source_id', 'target_id');
  const on = (link: string, id: string): Knex.Raw =>
    session.db.raw('?? = ?', [link, session.linkIdColumn(id)]);
  query
    .join(pairs.as(LINK), on(`${LINK}.target_id`, `${RECORD}.id`))
    .join(sqlName, on(`${LINK}.source_id`, `${sqlName}.id`));
}

/** Groups, orders and pages the query, and gives the group's own outputs. */
function groupBy(
  session: Session,
  query: Knex.QueryBuilder,
  table: Table,
  match: Match,
  group: NonNullable<Filters['group']>,
  aggregates: readonly Output[],
): Output[] {
  checkOptions('group', group, ['by', 'columns']);
  const { db, dialect, registry } = session;
  const by = searchOf(group.by, 'group.by');
  const groups = registry.table(by.name);
  const columns = listOf(group.columns ?? ['id'], 'group.columns').map((name) =>
    groups.column(name, 'group.columns'),
  );
  const keys = columns.length ? columns : [groups.id];
  const pathOf = ({ name }: Column): string => `${groups.sqlName}.${name}`;
  // A group of several records has several values in any other column.
  const valueOf = (column: Column): Order['column'] =>
    keys.includes(column)
      ? pathOf(column)
      : db.raw(column.idKind === 'integer' ? 'min(:column:)' : dialect.lowest, { column: pathOf(column) });
  const orderBy = match.orderBy.map((item): Order => {
    const aggregate = aggregates.find(({ key }) => key === item.column);
    return {
      ...item,
      column: aggregate?.expression ?? valueOf(groups.column(item.column, 'orderBy of a group')),
    };
  });

  joinGroups(session, query, table, by);
  if (match.where) {
    // In a subquery a name means the record's column if it has one, and otherwise the group's.
    const record = session.from(table).where(`${table.sqlName}.id`, db.ref(`${RECORD}.id`));
    query.whereExists(withWhere(record, match.where));
  }
  page(query.groupBy(keys.map(pathOf)), orderBy, valueOf(groups.id), match);
  return columns.map((column, index) => ({
    key: column.field,
    alias: `group${index}`,
    expression: db.raw('??', [pathOf(column)]),
    decode: (value) => decodeValue(column, value),
  }));
}

export async function getAggregates(
  session: Session,
  search: Search,
  match: Match,
  filters: Filters,
): Promise<{ aggregate: Row }[]> {
  const table = session.registry.table(search.name);
  const aggregates = listOf(filters.aggregate, 'aggregate').map((item, index) =>
    aggregateOutput(session, table, item, index),
  );
  if (!aggregates.length) throw new TypeError('group needs an aggregate');
  const { group } = filters;
  const query = session.db.from(
    matching(session, search, group ? { ...match, where: undefined } : match).as(RECORD),
  );
  const outputs = [...(group ? groupBy(session, query, table, match, group, aggregates) : []), ...aggregates];

  const repeated = outputs.find(({ key }, index) => outputs.findIndex((other) => other.key === key) < index);
  if (repeated) throw new TypeError(`Two results would have the key "${repeated.key}". Name one with "as".`);
  query.select(outputs.map(({ expression, alias }) => session.db.raw('? as ??', [expression, alias])));
  const aliases = outputs.map(({ alias }) => alias);
  return (await session.read(query, aliases)).map((row) => ({
    aggregate: Object.fromEntries(outputs.map((output) => [output.key, output.decode(row[output.alias])])),
  }));
}
