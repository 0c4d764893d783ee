import { Graph, layout as runDagre } from '@dagrejs/dagre';
import type { GraphEdge } from '../../../../core/src/index.ts';
import {
  boxAround,
  boxOf,
  cardSize,
  GAP,
  labelSize,
  READABLE_SCALE,
  type Layout,
  type Point,
  type Size,
} from './geometry.ts';
import type { Picture } from './picture.ts';

const LOOP_REACH = 34;

function layOutOneWay({ cards, edges }: Picture, sizes: Layout['sizes'], sideways: boolean): Layout {
  const layout: Layout = { sideways, sizes, cards: new Map(), routes: new Map() };
  const linked = new Set(edges.flatMap(({ from, to }) => (from === to ? [] : [from, to])));
  const graph = new Graph({ multigraph: true });
  graph.setGraph({
    nodesep: GAP.x,
    ranksep: edges.some(({ label }) => label) ? GAP.y + 22 : GAP.y,
    edgesep: 8,
  });
  // Numbers as names, because dagre keeps them as keys of plain objects.
  const names = new Map(cards.map(({ id }, index) => [id, `n${index}`]));
  const loopRoom = (id: string): number =>
    Math.max(
      0,
      ...edges
        .filter(({ from, to }) => from === id && to === id)
        .map((edge) => labelSize(edge, sideways).width + LOOP_REACH),
    );
  for (const id of linked) {
    const { width, height } = cardSize(id, layout);
    graph.setNode(names.get(id)!, { height, width: width + loopRoom(id) });
  }
  const routed = edges.filter(({ from, to }) => from !== to);
  const nameOf = (edge: GraphEdge, index: number): { v: string; w: string; name: string } => ({
    v: names.get(edge.from)!,
    w: names.get(edge.to)!,
    name: `e${index}`,
  });
  routed.forEach((edge, index) =>
    graph.setEdge(nameOf(edge, index), { ...(edge.label && labelSize(edge, sideways)), labelpos: 'c' }),
  );
  if (linked.size) runDagre(graph);

  // dagre puts the first of equals last.
  const mirror = ({ x, y }: Point): Point => ({ x: (graph.graph() as Size).width - x, y });
  for (const id of linked) {
    const { x, y } = mirror(graph.node(names.get(id)!) as Point);
    layout.cards.set(id, { x: x - loopRoom(id) / 2, y });
  }
  routed.forEach((edge, index) => {
    const { points, x, y } = graph.edge(nameOf(edge, index)) as { points: Point[] } & Partial<Point>;
    const label = x === undefined || y === undefined ? points[points.length >> 1]! : { x, y };
    layout.routes.set(edge.id, { points: points.slice(1, -1).map(mirror), label: mirror(label) });
  });

  // Cards with no links go in a grid at the end: dagre would string them out in one row.
  const loose = cards.filter(({ id }) => !linked.has(id));
  const most = (side: keyof Size): number =>
    Math.max(0, ...loose.map(({ id }) => cardSize(id, layout)[side]));
  const card = { width: most('width'), height: most('height') };
  const bottoms = [...layout.cards].map(([id, { y }]) => y + cardSize(id, layout).height / 2);
  const top = Math.max(-GAP.y, ...bottoms) + GAP.y + card.height / 2;
  const pitch = card.width + GAP.x + 8 + Math.max(0, ...loose.map(({ id }) => loopRoom(id)));
  const columns = Math.ceil(Math.sqrt(loose.length * (sideways ? 4 : 0.6)));
  loose.forEach(({ id }, index) => {
    layout.cards.set(id, {
      x: card.width / 2 + (index % columns) * pitch,
      y: top + Math.floor(index / columns) * (card.height + 30),
    });
  });
  return layout;
}

function scaleToFit(layout: Layout, room: Size): number {
  const { width, height } = boxAround([...layout.cards.keys()].map((id) => boxOf(id, layout)));
  return Math.min(room.width / width, room.height / height);
}

/** Lays a picture out downwards, or sideways if it then fits the room better, as a hub's many cards do. */
export function freshLayout(picture: Picture, sizes: Layout['sizes'], room: Size): Layout {
  const downwards = layOutOneWay(picture, sizes, false);
  if (scaleToFit(downwards, room) >= READABLE_SCALE) return downwards;
  const sideways = layOutOneWay(picture, sizes, true);
  return scaleToFit(sideways, room) > scaleToFit(downwards, room) ? sideways : downwards;
}
