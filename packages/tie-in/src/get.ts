import type { Link, Side } from '../../database/src/index.ts';
import { getAggregates } from './aggregate.ts';
import { searchOf, type Row, type Search } from './component.ts';
import { levelsOf, readFilters } from './filters.ts';
import { matchingIds, selectMatches } from './match.ts';
import { Neighbourhood, tooManyRecords, type Loaded } from './related.ts';
import type { Session } from './session.ts';
import type { Filters, LinkRow } from './types.ts';

type Node = Record<string, unknown>;

interface Budget {
  used: number;
  readonly limit: number;
}

function addRelated(node: Node, record: Loaded, side: Side, levelsLeft: number, budget: Budget): void {
  const hops = record[side];
  if (!levelsLeft || !hops?.length) return;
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
}

/** Turns the loaded graph into trees, one for each root. */
function nest(roots: readonly Loaded[], levels: Record<Side, number>, maxRecords: number): Node[] {
  const budget = { used: 0, limit: maxRecords };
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
  const queries = session.rowsOf(session.registry.rel, ids).map((query) => query.select('id'));
  const stored = new Set((await session.runAll<Row>(queries)).map(({ id }) => id));
  return broken.filter(([{ id }]) => stored.has(id));
}

export async function get(
  session: Session,
  instance: unknown,
  filters: Filters,
  onBrokenLink: (link: Link, missing: Side) => void,
): Promise<Record<string, unknown[]>> {
  const search: Search = searchOf(instance, 'The first argument of get');
  const table = session.registry.table(search.name);
  const match = readFilters('get', filters);
  const levels = { source: levelsOf(filters, 'upstreamLimit'), target: levelsOf(filters, 'downstreamLimit') };
  if (filters.group || (filters.aggregate && filters.aggregate.length !== 0)) {
    return { [table.name]: await getAggregates(session, search, match, filters) };
  }

  const around = new Neighbourhood(session);
  const rows = await session.run<Row[]>(selectMatches(session, search, match, table.shownNames));
  const roots = rows.map((row) => around.add(table, row));
  const upstream = around.spread(roots, 'source', levels.source);
  if (!session.isPooled) await upstream;
  await Promise.all([upstream, around.spread(roots, 'target', levels.target)]);
  for (const [link, side] of await stillStored(session, around.broken)) onBrokenLink(link, side);
  return { [table.name]: nest(roots, levels, session.maxRecords) };
}

export async function getRels(
  session: Session,
  instance: unknown,
  filters: Filters,
): Promise<Record<'upstream' | 'downstream', LinkRow[]>> {
  const search = searchOf(instance, 'The first argument of getRels');
  const table = session.registry.table(search.name);
  const ids = await matchingIds(session, search, readFilters('getRels', filters), false);
  async function linksAs(side: Side): Promise<LinkRow[]> {
    const rows = await session.runAll<Row>(session.linksOf(side, table, ids));
    return rows
      .sort((a, b) => Number(a.id) - Number(b.id))
      .map((row) => session.registry.rel.decode(row) as unknown as LinkRow);
  }
  return { upstream: await linksAs('target'), downstream: await linksAs('source') };
}
