import type { Direction, GraphEdge, GraphNode, GraphReader } from '../../core/src/index.ts';
import type { GraphQuery, GraphView } from './types.ts';

const STARTING_NODES = 24;
const LINKS_PER_PAGE = 12;
/** More cards than this cannot be read, and take long to lay out. */
const MAX_NODES = 300;
const DIRECTIONS: Direction[] = ['upstream', 'downstream'];

const farEnd = (edge: GraphEdge, direction: Direction): string =>
  direction === 'upstream' ? edge.from : edge.to;

/** The first nodes of the visible groups, shared out evenly. */
async function startingNodes(
  reader: GraphReader,
  query: GraphQuery,
): Promise<{ nodes: GraphNode[]; hasMore: boolean }> {
  if (query.focus) return { nodes: await reader.nodes(query.focus), hasMore: false };
  const wanted = Math.min(STARTING_NODES * (query.pages ?? 1), MAX_NODES);
  const groups =
    query.group === undefined
      ? (await reader.groups()).filter((name) => !query.hiddenGroups?.includes(name))
      : [query.group];
  const ranked: { node: GraphNode; rank: number; order: number }[] = [];
  for (const group of groups) {
    const found = await reader.find(group, query.search ?? '', wanted + 1);
    found.forEach((node, rank) => ranked.push({ node, rank, order: ranked.length }));
  }
  const chosen = ranked.toSorted((a, b) => a.rank - b.rank).slice(0, wanted);
  return {
    nodes: chosen.sort((a, b) => a.order - b.order).map(({ node }) => node),
    hasMore: ranked.length > wanted,
  };
}

/** Reads the part of a graph that a query asks for. Its cost depends on what is shown, not on the graph's size. */
export async function readGraphView(reader: GraphReader, query: GraphQuery): Promise<GraphView> {
  const filters = { hiddenGroups: query.hiddenGroups ?? [], hiddenLabels: query.hiddenLabels ?? [] };
  const start = await startingNodes(reader, query);
  const nodes = new Map(start.nodes.map((node) => [node.id, node]));
  const edges = new Map<string, GraphEdge>();
  let full = false;

  async function addEnds(
    found: GraphEdge[],
    direction: Direction,
    keep: (node: GraphNode) => boolean,
  ): Promise<void> {
    for (const edge of found) edges.set(edge.id, edge);
    const unknown = new Set(found.map((edge) => farEnd(edge, direction)).filter((id) => !nodes.has(id)));
    for (const node of (await reader.nodes([...unknown].slice(0, MAX_NODES))).filter(keep)) {
      if (nodes.size < MAX_NODES) nodes.set(node.id, node);
      else full = true;
    }
  }

  const around = (query.focus ?? []).flatMap((node) =>
    DIRECTIONS.map((direction) => ({ node, direction, pages: 1 })),
  );
  for (const { node, direction, pages } of [...around, ...(query.expanded ?? [])]) {
    if (!nodes.has(node)) continue;
    const links = await reader.links([node], {
      ...filters,
      direction,
      limit: Math.min(pages * LINKS_PER_PAGE, MAX_NODES),
    });
    await addEnds(links.get(node)?.edges ?? [], direction, () => true);
  }

  const totals = { upstream: new Map<string, number>(), downstream: new Map<string, number>() };
  const shownIds = [...nodes.keys()];
  for (const direction of DIRECTIONS) {
    const links = await reader.links(shownIds, { ...filters, direction, limit: LINKS_PER_PAGE });
    for (const [id, { total }] of links) totals[direction].set(id, total);
    // A missing record is shown even when nobody asked for it.
    await addEnds(
      [...links.values()].flatMap((entry) => entry.edges),
      direction,
      (node) => !!node.ghost,
    );
  }

  const drawn = [...edges.values()].filter(({ from, to }) => nodes.has(from) && nodes.has(to));
  const hidden = (id: string, direction: Direction): number =>
    Math.max(
      0,
      (totals[direction].get(id) ?? 0) -
        drawn.filter((edge) => (direction === 'upstream' ? edge.to : edge.from) === id).length,
    );
  return {
    nodes: [...nodes.values()].map((node) => ({
      ...node,
      more: { upstream: hidden(node.id, 'upstream'), downstream: hidden(node.id, 'downstream') },
    })),
    edges: drawn.map((edge) =>
      nodes.get(edge.from)!.ghost || nodes.get(edge.to)!.ghost
        ? { ...edge, broken: edge.broken ?? 'One end does not exist.' }
        : edge,
    ),
    hasMore: start.hasMore,
    full,
  };
}
