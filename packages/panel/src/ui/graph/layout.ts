import { Graph, layout as runDagre } from '@dagrejs/dagre';
import type { GraphEdge } from '../../../../core/src/index.ts';
import type { Picture } from './picture.ts';

export const CARD = { width: 136, height: 42 };
export const LABEL_LENGTH = 26;
export const GAP = { x: 16, y: 52 };
const COLUMNS = 5;

export interface Point {
  x: number;
  y: number;
}

/** The centres of the cards, and the bends and label of each edge that dagre routed. */
export interface Layout {
  cards: Map<string, Point>;
  routes: Map<string, { points: Point[]; label: Point }>;
}

export const labelWidth = ({ label = '', broken }: GraphEdge): number =>
  (Math.min(label.length, LABEL_LENGTH) + (broken ? 2 : 0)) * 5.8 + 8;

export function freshLayout({ cards, edges }: Picture): Layout {
  const linked = new Set(edges.flatMap(({ from, to }) => (from === to ? [] : [from, to])));
  const graph = new Graph({ multigraph: true });
  graph.setGraph({
    rankdir: 'TB',
    nodesep: GAP.x,
    ranksep: edges.some(({ label }) => label) ? GAP.y + 22 : GAP.y,
    edgesep: 8,
  });
  // Numbers as names, because dagre keeps them as keys of plain objects.
  const names = new Map(cards.map(({ id }, index) => [id, `n${index}`]));
  const loopRoom = (id: string): number =>
    Math.max(
      0,
      ...edges.filter(({ from, to }) => from === id && to === id).map((edge) => labelWidth(edge) + 34),
    );
  for (const id of linked)
    graph.setNode(names.get(id)!, { width: CARD.width + loopRoom(id), height: CARD.height });
  const routed = edges.filter(({ from, to }) => from !== to);
  const nameOf = (edge: GraphEdge, index: number): { v: string; w: string; name: string } => ({
    v: names.get(edge.from)!,
    w: names.get(edge.to)!,
    name: `e${index}`,
  });
  routed.forEach((edge, index) =>
    graph.setEdge(nameOf(edge, index), {
      width: labelWidth(edge),
      height: edge.label ? 12 : 0,
      labelpos: 'c',
    }),
  );
  if (linked.size) runDagre(graph);

  // dagre puts the first of equals on the right.
  const mirror = ({ x, y }: Point): Point => ({ x: (graph.graph() as { width: number }).width - x, y });
  const layout: Layout = { cards: new Map(), routes: new Map() };
  for (const id of linked) {
    const { x, y } = mirror(graph.node(names.get(id)!) as Point);
    layout.cards.set(id, { x: x - loopRoom(id) / 2, y });
  }
  routed.forEach((edge, index) => {
    const { points, x, y } = graph.edge(nameOf(edge, index)) as { points: Point[] } & Partial<Point>;
    const label = x === undefined || y === undefined ? points[points.length >> 1]! : { x, y };
    layout.routes.set(edge.id, { points: points.slice(1, -1).map(mirror), label: mirror(label) });
  });
  // Cards with no links go in a grid below: dagre would string them out in one row.
  const top = Math.max(-GAP.y, ...[...layout.cards.values()].map(({ y }) => y)) + CARD.height + GAP.y;
  const loose = cards.filter(({ id }) => !linked.has(id));
  const pitch = CARD.width + GAP.x + Math.max(0, ...loose.map(({ id }) => loopRoom(id)));
  const columns = Math.min(COLUMNS, Math.ceil(Math.sqrt(loose.length)));
  loose.forEach(({ id }, index) =>
    layout.cards.set(id, {
      x: CARD.width / 2 + (index % columns) * pitch,
      y: top + Math.floor(index / columns) * (CARD.height + 30),
    }),
  );
  return layout;
}
