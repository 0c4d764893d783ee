import { sortBy } from 'lodash-es';
import type { Link, Side } from '../../database/src/index.ts';
import { getAggregates } from './aggregate.ts';
import { searchOf, type Search } from './component.ts';
import { levelsOf, MAX_LEVELS, readFilters } from './filters.ts';
import { matchingIds, orderedMatches } from './match.ts';
import { Neighbourhood, tooManyRecords, type Loaded } from './related.ts';
import type { Session } from './session.ts';
import type { Filters, LinkRow } from './types.ts';

type Node = Record<string, unknown>;

interface Budget {
  used: number;
  depth: number;
  readonly limit: number;
}

function addRelated(node: Node, record: Loaded, side: Side, levelsLeft: number, budget: Budget): void {
  const hops = record[side];
  if (!levelsLeft || !hops?.length) return;
  if (++budget.depth > MAX_LEVELS)
    throw new RangeError(
      `The result would be more than ${MAX_LEVELS} levels deep. Lower upstreamLimit or downstreamLimit.`,
    );
  record.onPath = true;
  for (const { type, record: other } of hops) {
    if (++budget.used > budget.limit) throw tooManyRecords(budget.limit);
    const self = { relType: type, ...other.fields };
    self.relType = type;
    const child = { self };
    const { name } = other.table;
    if (Object.hasOwn(node, name)) (node[name] as Node[]).push(child);
    else node[name] = [child];
    if (!other.onPath) addRelated(child, other, side, levelsLeft - 1, budget);
  }
  record.onPath = false;
  budget.depth--;
}

/** Turns the loaded graph into trees, one for each root. */
function nest(roots: readonly Loaded[], levels: Record<Side, number>, maxRecords: number): Node[] {
  const budget = { used: 0, depth: 0, limit: maxRecords };
  return roots.map((root) => {
    const node = { self: root.fields };
    addRelated(node, root, 'source', levels.source, budget);
    addRelated(node, root, 'target', levels.target, budget);
    return node;
  });
}

/** A record deleted between two of our queries looks missing, but its links went with it. */
async function stillStored(session: Session, broken: [Link, Side][]): Promise<[Link, Side][]> {
  const ids = broken.map(([{ id }]) => id);
  const rows = await session.readAll(session.rowsOf(session.registry.rel, ids), ['id']);
  const stored = new Set(rows.map(({ id }) => String(id)));
  return broken.filter(([{ id }]) => stored.has(String(id)));
}

export async function get(
  session: Session,
  instance: unknown,
  filters: Filters,
  onBrokenLink: (link: Link, missing: Side) => Promise<void>,
): Promise<Record<string, unknown[]>> {
  const search: Search = searchOf(instance, 'The first argument of get');
  const table = session.registry.table(search.name);
  const match = readFilters('get', filters);
  const levels = { source: levelsOf(filters, 'upstreamLimit'), target: levelsOf(filters, 'downstreamLimit') };
  if (filters.group || (filters.aggregate && filters.aggregate.length !== 0)) {
    return { [table.name]: await getAggregates(session, search, match, filters) };
  }

  const around = new Neighbourhood(session);
  const rows = await session.readAll([orderedMatches(session, search, match)], table.shownNames);
  const roots = rows.map((row) => around.add(table, row));
  const upstream = around.spread(roots, 'source', levels.source);
  if (!session.isPooled) await upstream;
  await Promise.all([upstream, around.spread(roots, 'target', levels.target)]);
  for (const [link, side] of await stillStored(session, around.broken)) await onBrokenLink(link, side);
  return { [table.name]: nest(roots, levels, session.maxRecords) };
}

export async function getRels(
  session: Session,
  instance: unknown,
  filters: Filters,
): Promise<Record<'upstream' | 'downstream', LinkRow[]>> {
  const search = searchOf(instance, 'The first argument of getRels');
  const table = session.registry.table(search.name);
  const match = readFilters('getRels', filters);
  const ids = await matchingIds(session, search, match, false);
  const { rel } = session.registry;
  const places = new Map(match.orderBy.length ? ids.map((id, index) => [String(id), index]) : []);
  async function linksAs(side: Side): Promise<LinkRow[]> {
    const rows = await session.readAll(session.linksOf(side, table, ids), rel.shownNames);
    const ordered = sortBy(rows, [(row) => places.get(String(row[`${side}_id`])), (row) => Number(row.id)]);
    return ordered.map((row) => rel.decode(row) as unknown as LinkRow);
  }
  return { upstream: await linksAs('target'), downstream: await linksAs('source') };
}
