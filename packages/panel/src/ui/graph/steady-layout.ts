import type { GraphEdge } from '../../../../core/src/index.ts';
import { CARD, freshLayout, GAP, labelWidth, type Layout, type Point } from './layout.ts';
import type { Picture } from './picture.ts';

/** The x nearest to `wanted` that is free. */
function nearestFree(wanted: number, isFree: (x: number) => boolean): number {
  for (let attempt = 0; ; attempt++) {
    const x = wanted + (attempt % 2 ? 1 : -1) * Math.ceil(attempt / 2) * 8;
    if (isFree(x)) return x;
  }
}

/** A free spot in the row below a new card's sources, or above its targets. */
function spotFor(id: string, edges: readonly GraphEdge[], placed: Map<string, Point>): Point {
  const above = edges.flatMap(({ from, to }) => (to === id && placed.get(from)) || []);
  const below = edges.flatMap(({ from, to }) => (from === id && placed.get(to)) || []);
  const all = [...placed.values()];
  const near = above.length ? above : below.length ? below : all.slice(-1);
  const step = CARD.height + GAP.y + (edges.some(({ label }) => label) ? 34 : 0);
  const rows = near.map(({ y }) => y);
  const y = above.length
    ? Math.max(...rows) + step
    : below.length
      ? Math.min(...rows) - step
      : Math.min(...all.map((point) => point.y));
  const middle = near.reduce((sum, { x }) => sum + x, 0) / near.length;
  const isFree = (x: number): boolean =>
    all.every(
      (other) => Math.abs(other.x - x) >= CARD.width + GAP.x || Math.abs(other.y - y) >= CARD.height + 24,
    );
  return { x: nearestFree(middle, isFree), y };
}

/** A way for a new edge through the gaps of the rows between its ends, with its label clear of the others. */
function routeFor(
  edge: GraphEdge,
  edges: readonly GraphEdge[],
  { cards, routes }: Layout,
): { points: Point[]; label: Point } {
  const [from, to] = [cards.get(edge.from)!, cards.get(edge.to)!];
  const obstacles = [
    ...[...cards.values()].map((point) => ({ ...point, width: CARD.width, height: CARD.height })),
    ...edges.flatMap((other) =>
      routes.has(other.id) ? { ...routes.get(other.id)!.label, width: labelWidth(other), height: 14 } : [],
    ),
  ];
  function place(y: number, width: number): Point {
    const share = Math.abs(to.y - from.y) < CARD.height ? 0.5 : (y - from.y) / (to.y - from.y);
    const inRow = obstacles.filter((box) => Math.abs(box.y - y) < box.height / 2 + 7);
    return {
      x: nearestFree(from.x + (to.x - from.x) * share, (x) =>
        inRow.every((box) => Math.abs(box.x - x) > (box.width + width) / 2 + 4),
      ),
      y,
    };
  }
  const down = Math.sign(to.y - from.y);
  const rows = [...new Set([...cards.values()].map(({ y }) => y))]
    .filter((y) => (y - from.y) * down >= CARD.height && (to.y - y) * down >= CARD.height)
    .sort((a, b) => (a - b) * down);
  if (!rows.length) {
    const label = place(
      Math.abs(to.y - from.y) < CARD.height ? from.y + CARD.height + 4 : (from.y + to.y) / 2,
      labelWidth(edge),
    );
    return { points: [label], label };
  }
  const gaps = rows.map((y, index) => place(y, index ? 8 : labelWidth(edge)));
  const reach = (down * CARD.height) / 2;
  return {
    points: gaps.flatMap(({ x, y }) => [
      { x, y: y - reach },
      { x, y: y + reach },
    ]),
    label: gaps[0]!,
  };
}

/** Lays a picture out. Given the layout before, the cards that are still there stay where they were. */
export function layOut(picture: Picture, before?: Layout): Layout {
  const kept = picture.cards.filter(({ id }) => before?.cards.has(id));
  if (!before || kept.length * 2 <= picture.cards.length) return freshLayout(picture);
  const cards = new Map(kept.map(({ id }) => [id, before.cards.get(id)!]));
  const routes = new Map(
    picture.edges.flatMap(({ id, from, to }) =>
      cards.has(from) && cards.has(to) && before.routes.has(id) ? [[id, before.routes.get(id)!]] : [],
    ),
  );
  for (const { id } of picture.cards) if (!cards.has(id)) cards.set(id, spotFor(id, picture.edges, cards));
  for (const edge of picture.edges) {
    if (edge.from !== edge.to && !routes.has(edge.id))
      routes.set(edge.id, routeFor(edge, picture.edges, { cards, routes }));
  }
  return { cards, routes };
}
