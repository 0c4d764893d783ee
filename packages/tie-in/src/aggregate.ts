import type { Knex } from 'knex';
import { checkOptions, print } from '../../core/src/index.ts';
import { searchOf, type Row, type Search } from './component.ts';
import { listOf, type Match } from './filters.ts';
import { linksWith, matching, page } from './match.ts';
import type { Session } from './session.ts';
import { decodeValue, type Table } from './table.ts';
import type { Aggregate, Filters } from './types.ts';

/** One key of the result, under an alias that no column can clash with. */
interface Output {
  key: string;
  alias: string;
  expression: Knex.Raw;
  decode(value: unknown): unknown;
}

const FUNCTIONS = ['avg', 'avgDistinct', 'count', 'countDistinct', 'min', 'max', 'sum', 'sumDistinct'];

function aggregateOutput(session: Session, table: Table, aggregate: Aggregate, index: number): Output {
  checkOptions('aggregate', aggregate, ['fn', 'args', 'as']);
  const { fn, args = '*', as = fn } = aggregate;
  if (!FUNCTIONS.includes(fn))
    throw new TypeError(`Unknown aggregate ${print(fn).text}. Known: ${FUNCTIONS.join(', ')}`);
  const [name, distinct] = fn.split(/(Distinct)/);
  if (args === '*' && name !== 'count') throw new TypeError(`The aggregate "${fn}" needs a column as args`);
  const column = args === '*' ? 'id' : table.column(args, 'aggregate').name;
  const expression = session.db.raw(`${name}(${distinct ? 'distinct ' : ''}??)`, [`record.${column}`]);
  return { key: as, alias: `a${index}`, expression, decode: (value) => value };
}

/** Joins each record to its groups, once each however many links there are between the two. */
function joinGroups(session: Session, query: Knex.QueryBuilder, table: Table, by: Search): void {
  const pairs = linksWith(session, 'source', by, table).distinct('source_id', 'target_id');
  const on = (link: string, id: string): Knex.Raw =>
    session.db.raw('?? = ?', [link, session.linkIdColumn(id)]);
  query
    .join(pairs.as('link'), on('link.target_id', 'record.id'))
    .join({ grp: session.registry.table(by.name).sqlName }, on('link.source_id', 'grp.id'));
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
  const query = session.db.from(matching(session, search, match).as('record'));
  let outputs = aggregates;

  if (filters.group) {
    checkOptions('group', filters.group, ['by', 'columns']);
    const by = searchOf(filters.group.by, 'group.by');
    const groups = session.registry.table(by.name);
    const columns = listOf(filters.group.columns ?? ['id'], 'group.columns').map((name) =>
      groups.column(name, 'group.columns'),
    );
    const orderBy = match.orderBy.map(({ column, order }) => {
      const alias = aggregates.find(({ key }) => key === column)?.alias;
      return { order, column: alias ?? `grp.${groups.column(column, 'orderBy of a group').name}` };
    });
    const grouped = [
      'grp.id',
      ...columns.map(({ name }) => `grp.${name}`),
      ...orderBy.map(({ column }) => column),
    ];
    joinGroups(session, query, table, by);
    page(
      query.groupBy([...new Set(grouped.filter((name) => name.startsWith('grp.')))]),
      orderBy,
      'grp.id',
      match,
    );
    const shown = columns.map((column, index): Output => ({
      key: column.field,
      alias: `g${index}`,
      expression: session.db.raw('??', [`grp.${column.name}`]),
      decode: (value) => decodeValue(column, value),
    }));
    outputs = [...shown, ...aggregates];
  }

  const repeated = outputs.find(({ key }, index) => outputs.findIndex((other) => other.key === key) < index);
  if (repeated) throw new TypeError(`Two results would have the key "${repeated.key}". Name one with "as".`);
  query.select(outputs.map(({ expression, alias }) => session.db.raw('? as ??', [expression, alias])));
  return (await session.run<Row[]>(query)).map((row) => ({
    aggregate: Object.fromEntries(outputs.map((output) => [output.key, output.decode(row[output.alias])])),
  }));
}
