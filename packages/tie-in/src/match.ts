import type { Knex } from 'knex';
import type { Row, Search } from './component.ts';
import type { Match, Ordering } from './filters.ts';
import type { Session } from './session.ts';
import type { Table } from './table.ts';

/** Adds the condition that a row has all these fields. */
export function whereFields(
  session: Session,
  query: Knex.QueryBuilder,
  table: Table,
  fields: Row,
): Knex.QueryBuilder {
  for (const [column, value] of Object.entries(table.encode(fields))) {
    // SQLite databases written by other code hold Dates as epoch milliseconds.
    if (value instanceof Date && session.dialect.looseTypes) query.whereIn(column, [value, value.getTime()]);
    else query.where(column, value as Knex.Value);
  }
  return query;
}

export const isById = ({ fields }: Search): boolean => fields.id != null && Object.keys(fields).length === 1;

/** The links that have a match of `search` on `side` and a record of `table` on the other. */
export function linksWith(
  session: Session,
  side: 'source' | 'target',
  search: Search,
  table: Table,
): Knex.QueryBuilder {
  const other = session.registry.table(search.name);
  const links = session
    .from(session.registry.rel)
    .where(`${side}_comp`, other.name)
    .where(side === 'source' ? 'target_comp' : 'source_comp', table.name);
  if (search.relType !== undefined) session.whereType(links, search.relType);
  if (isById(search)) return links.where(`${side}_id`, session.linkIds([search.fields.id])[0] as Knex.Value);
  const records = whereFields(session, session.from(other), other, search.fields);
  return links.whereIn(`${side}_id`, records.select(session.linkIdColumn('id')));
}

/** The records that a search and its filters match, with no order or limit yet. */
export function matching(session: Session, search: Search, match: Match): Knex.QueryBuilder {
  const table = session.registry.table(search.name);
  const query = whereFields(session, session.from(table), table, search.fields);
  const linkedTo = (links: Knex.QueryBuilder): unknown =>
    query.whereIn(session.linkIdColumn(`${table.sqlName}.id`) as unknown as string, links);
  for (const source of match.upstream)
    linkedTo(linksWith(session, 'source', source, table).select('target_id'));
  for (const target of match.downstream)
    linkedTo(linksWith(session, 'target', target, table).select('source_id'));
  return match.where ? withWhere(query, match.where) : query;
}

/** Adds the caller's conditions in brackets, so that an orWhere among them cannot widen the others. */
export const withWhere = (query: Knex.QueryBuilder, where: NonNullable<Match['where']>): Knex.QueryBuilder =>
  query.where((inner) => applyWhere(inner, where));

function applyWhere(query: Knex.QueryBuilder, where: NonNullable<Match['where']>): void {
  const result = where.call(query, query);
  if (result instanceof Promise)
    throw new TypeError('where must not be async: its conditions would come too late');
  // knex keeps only conditions from a bracketed group, so anything else would be dropped in silence.
  const { _statements: statements = [] } = query as { _statements?: { grouping: string }[] };
  const other = statements.find(({ grouping }) => grouping !== 'where');
  if (other)
    throw new TypeError(
      `where can only add conditions, not "${other.grouping}". Use a subquery, or the orderBy filter.`,
    );
}

/** An ordering by a column's name or by an expression. */
export type Order = Omit<Ordering, 'column'> & { column: string | Knex.Raw };

/** Orders and pages a query. Ties break by `tieBreaker`, in the last column's direction. */
export function page(
  query: Knex.QueryBuilder,
  orderBy: Order[],
  tieBreaker: Order['column'],
  { offset, limit }: Match,
): Knex.QueryBuilder {
  for (const { column, order, nulls } of orderBy) {
    // Given `nulls`, knex's SQLite and MySQL dialects leave out the column's own order.
    if (nulls)
      query.orderByRaw(`case when ?? is null then 1 else 0 end ${nulls === 'last' ? 'asc' : 'desc'}`, [
        column,
      ]);
    query.orderBy(column as string, order);
  }
  if (!orderBy.some(({ column }) => column === tieBreaker))
    query.orderBy(tieBreaker as string, orderBy.at(-1)?.order ?? 'asc');
  if (limit >= 0) query.limit(limit);
  return offset ? query.offset(offset) : query;
}

/** The matches, in order and paged. */
export function orderedMatches(session: Session, search: Search, match: Match): Knex.QueryBuilder {
  const table = session.registry.table(search.name);
  const orderBy = match.orderBy.map((item) => ({
    ...item,
    column: table.column(item.column, 'orderBy').name,
  }));
  return page(matching(session, search, match), orderBy, 'id', match);
}

export async function matchingIds(
  session: Session,
  search: Search,
  match: Match,
  lock: boolean,
): Promise<unknown[]> {
  const query = orderedMatches(session, search, match);
  return (await session.readAll([lock ? session.dialect.lock(query) : query], ['id'])).map(({ id }) => id);
}
