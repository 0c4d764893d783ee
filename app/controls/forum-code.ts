import { idOf, literal, type Values } from './fields.tsx';

/** Each component's text column. */
export const TEXT_COLUMNS: Record<string, string> = { user: 'username', topic: 'title', post: 'body' };

/** `user({ id: 1, relType: "author" })`, from a select's `user 1`, or from a bare `user`. */
function instance(record: string | undefined, relType?: string): string {
  const [component] = (record ?? '').split(' ');
  const fields = [
    record !== component && `id: ${idOf(record)}`,
    relType && `relType: ${literal(relType)}`,
  ].filter(Boolean);
  return `${component}(${fields.length ? `{ ${fields.join(', ')} }` : ''})`;
}

export function createCode({ component = 'user', text, author, topic }: Values): string {
  const upstream = [
    author && instance(author, component === 'topic' ? 'starter' : 'author'),
    topic && instance(topic, 'child'),
  ].filter(Boolean);
  const rels = upstream.length ? `, { upstream: [${upstream.join(', ')}] }` : '';
  return `tie.create(${component}({ ${TEXT_COLUMNS[component]}: ${literal(text)} })${rels})`;
}

export function linkCode({ source, type, target }: Values): string {
  return `tie.createRels(${instance(source)}, { downstream: [${instance(target, type)}] })`;
}

export function deleteCode({ record = '' }: Values): string {
  return `tie.knex(${literal(record.split(' ')[0])}).where({ id: ${idOf(record)} }).del()`;
}

/** The call of `get` that the query builder's fields describe. */
export function getCode(values: Values): string {
  const { component, whereColumn, whereOperator, whereValue, orderColumn, order, fn, fnColumn, group } =
    values;
  const filters = [
    ...['upstreamLimit', 'downstreamLimit', 'offset', 'limit'].map(
      (name) => values[name] && `${name}: ${Number(values[name])}`,
    ),
    ...['filterUpstreamBy', 'filterDownstreamBy'].map(
      (name) => values[name] && `${name}: [${instance(values[name], values[`${name}Type`])}]`,
    ),
    whereColumn &&
      `where: (query) => query.where(${literal(whereColumn)}, ${literal(whereOperator)}, ${literal(whereValue)})`,
    orderColumn && `orderBy: [{ column: ${literal(orderColumn)}, order: ${literal(order)} }]`,
    fn && `aggregate: [{ fn: ${literal(fn)}, args: ${literal(fnColumn)} }]`,
    fn && group && `group: { by: ${group}(), columns: ["id", ${literal(TEXT_COLUMNS[group])}] }`,
  ].filter(Boolean);
  return `tie.get(${component}()${filters.length ? `, {\n${filters.map((filter) => `  ${filter},\n`).join('')}}` : ''})`;
}
