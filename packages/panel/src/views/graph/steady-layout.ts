import type { GraphEdge } from '../../../../core/src/index.ts';
import { sizeOf } from './card-size.ts';
import { cardSize, GAP, labelSize, type Layout, type Point, type Size } from './geometry.ts';
import { freshLayout } from './layout.ts';
import type { Picture } from './picture.ts';

/** The x nearest to `wanted` that is free. */
function nearestFree(wanted: number, isFree: (x: number) => boolean): number {
  for (let attempt = 0; ; attempt++) {
    const x = wanted + (attempt % 2 ? 1 : -1) * Math.ceil(attempt / 2) * 8;
    if (isFree(x)) return x;
  }
}

/** Each card's centre and size. */
const boxesOf = (layout: Layout): (Point & Size)[] =>
  [...layout.cards].map(([id, centre]) => ({ ...centre, ...cardSize(id, layout) }));

/** A free spot in the row below a new card's sources, or above its targets. */
function spotFor(id: string, edges: readonly GraphEdge[], layout: Layout): Point {
  const { cards, sideways } = layout;
  const card = cardSize(id, layout);
  const boxes = boxesOf(layout);
  const above = edges.flatMap(({ from, to }) => (to === id && cards.get(from)) || []);
  const below = edges.flatMap(({ from, to }) => (from === id && cards.get(to)) || []);
  const all = [...cards.values()];
  const near = above.length ? above : below.length ? below : all.slice(-1);
  const labelRoom = Math.max(
    0,
    ...edges.map((edge) => (edge.label ? labelSize(edge, sideways).height + 22 : 0)),
  );
  const step = Math.max(card.height, ...boxes.map(({ height }) => height)) + GAP.y + labelRoom;
  const rows = near.map(({ y }) => y);
  const y = above.length
    ? Math.max(...rows) + step
    : below.length
      ? Math.min(...rows) - step
      : Math.min(...all.map((point) => point.y));
  const isFree = (x: number): boolean =>
    boxes.every(
      (other) =>
        Math.abs(other.x - x) >= (card.width + other.width) / 2 + GAP.x ||
        Math.abs(other.y - y) >= (card.height + other.height) / 2 + 24,
    );
  return { x: nearestFree(near.reduce((sum, { x }) => sum + x, 0) / near.length, isFree), y };
}

/** A way for a new edge through the gaps of the rows between its ends, with its label clear of the others. */
function routeFor(
  edge: GraphEdge,
  edges: readonly GraphEdge[],
  layout: Layout,
): { points: Point[]; label: Point } {
  const { cards, routes, sideways } = layout;
  const boxes = boxesOf(layout);
  const card = { height: Math.max(...boxes.map(({ height }) => height)) };
  const own = labelSize(edge, sideways);
  const [from, to] = [cards.get(edge.from)!, cards.get(edge.to)!];
  const sameRow = Math.abs(to.y - from.y) < card.height;
  const obstacles = [
    ...boxes,
    ...edges.flatMap((other) =>
      routes.has(other.id) ? { ...routes.get(other.id)!.label, ...labelSize(other, sideways) } : [],
    ),
  ];
  function place(y: number, { width, height }: Size): Point {
    const share = sameRow ? 0.5 : (y - from.y) / (to.y - from.y);
    const inRow = obstacles.filter((box) => Math.abs(box.y - y) < (box.height + height) / 2);
    const isFree = (x: number): boolean =>
      inRow.every((box) => Math.abs(box.x - x) > (box.width + width) / 2 + 4);
    return { x: nearestFree(from.x + (to.x - from.x) * share, isFree), y };
  }
  const down = Math.sign(to.y - from.y);
  const rows = [...new Set([...cards.values()].map(({ y }) => y))]
    .filter((y) => (y - from.y) * down >= card.height && (to.y - y) * down >= card.height)
    .sort((a, b) => (a - b) * down);
  if (!rows.length) {
    const label = place(sameRow ? from.y + (card.height + own.height) / 2 + 18 : (from.y + to.y) / 2, own);
    return { points: [label], label };
  }
  const gaps = rows.map((y, index) => place(y, index ? { width: 8, height: 8 } : own));
  const reach = (down * card.height) / 2;
  return {
    points: gaps.flatMap(({ x, y }) => [
      { x, y: y - reach },
      { x, y: y + reach },
    ]),
    label: gaps[0]!,
  };
}

/** Lays a picture out. Given the layout before, the cards that are still there stay where they were. */
export function layOut(picture: Picture, room: Size, before?: Layout): Layout {
  const { edges } = picture;
  const sizes = new Map(picture.cards.map((card) => [card.id, sizeOf(card)]));
  const kept = picture.cards.filter(({ id }) => before?.cards.has(id));
  if (!before || kept.length * 2 <= picture.cards.length) return freshLayout(picture, sizes, room);
  const cards = new Map(kept.map(({ id }) => [id, before.cards.get(id)!]));
  // A card that grew in its place could cover its neighbour.
  for (const { id } of kept)
    if (before.sizes.get(id)!.height === sizes.get(id)!.height) sizes.set(id, before.sizes.get(id)!);
  const unmoved = edges.filter(
    ({ id, from, to }) => cards.has(from) && cards.has(to) && before.routes.has(id),
  );
  const layout = {
    sideways: before.sideways,
    cards,
    sizes,
    routes: new Map(unmoved.map(({ id }) => [id, before.routes.get(id)!])),
  };
  for (const { id } of picture.cards) if (!cards.has(id)) cards.set(id, spotFor(id, edges, layout));
  for (const edge of edges) {
    if (edge.from !== edge.to && !layout.routes.has(edge.id))
      layout.routes.set(edge.id, routeFor(edge, edges, layout));
  }
  return layout;
}
