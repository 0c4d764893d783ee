import type { GraphEdge } from '../../../../core/src/index.ts';
import { CARD, labelWidth, type Layout, type Point } from './layout.ts';

export interface EdgeShape {
  edge: GraphEdge;
  path: string;
  label: Point;
}

const ARROW_GAP = 2;

/** A smooth line through points, upright at each, which suits a layout in rows. */
function through(points: Point[]): string {
  return points
    .map(({ x, y }, index) => {
      const from = points[index - 1];
      return from ? `C${from.x},${(from.y + y) / 2} ${x},${(from.y + y) / 2} ${x},${y}` : `M${x},${y}`;
    })
    .join('');
}

/** Where a line from `toward` meets the top or bottom of a card. Lines from different sides meet it apart. */
function anchor(card: Point, toward: Point, gap: number): Point {
  const reach = CARD.width / 2 - 14;
  const x = card.x + reach * Math.tanh((toward.x - card.x) / 220);
  return { x, y: card.y + Math.sign(toward.y - card.y || 1) * (CARD.height / 2 + gap) };
}

function loop(edge: GraphEdge, card: Point, index: number, count: number): EdgeShape {
  const x = card.x + CARD.width / 2;
  const y = card.y + (index - (count - 1) / 2) * 17;
  return {
    edge,
    path: `M${x},${y - 5}C${x + 30},${y - 12} ${x + 30},${y + 12} ${x + ARROW_GAP},${y + 5}`,
    label: { x: x + 26 + labelWidth(edge) / 2, y },
  };
}

export function shapeEdges(edges: readonly GraphEdge[], layout: Layout): EdgeShape[] {
  return edges.map((edge) => {
    const [from, to] = [layout.cards.get(edge.from)!, layout.cards.get(edge.to)!];
    const parallel = edges.filter(
      (other) =>
        (other.from === edge.from && other.to === edge.to) ||
        (other.from === edge.to && other.to === edge.from),
    );
    const index = parallel.indexOf(edge);
    if (edge.from === edge.to) return loop(edge, from, index, parallel.length);

    const { points, label } = layout.routes.get(edge.id)!;
    if (Math.abs(from.y - to.y) < CARD.height) {
      const [start, end] = [anchor(from, label, 0), anchor(to, label, ARROW_GAP)];
      return {
        edge,
        label,
        path: `M${start.x},${start.y}Q${start.x},${label.y} ${label.x},${label.y}Q${end.x},${label.y} ${end.x},${end.y}`,
      };
    }
    const [start, end] = [anchor(from, points[0] ?? to, 0), anchor(to, points.at(-1) ?? from, ARROW_GAP)];
    // A short straight end, so that the arrowhead points into the card.
    const approach = { x: end.x, y: end.y + 6 * Math.sign(end.y - to.y) };
    return {
      edge,
      label,
      path: `${through([start, ...(edge.label || edge.broken || points.length > 1 || parallel.length > 1 ? points : []), approach])}L${end.x},${end.y}`,
    };
  });
}

/** The box around all cards and labels. */
export function boundsOf(
  layout: Layout,
  shapes: readonly EdgeShape[],
): { x: number; y: number; width: number; height: number } {
  const boxes = [
    ...[...layout.cards.values()].map((point) => ({
      ...point,
      halfWidth: CARD.width / 2,
      halfHeight: CARD.height / 2 + 10,
    })),
    ...shapes.map(({ label, edge }) => ({ ...label, halfWidth: labelWidth(edge) / 2, halfHeight: 8 })),
  ];
  const x = Math.min(...boxes.map((box) => box.x - box.halfWidth));
  const y = Math.min(...boxes.map((box) => box.y - box.halfHeight));
  return {
    x,
    y,
    width: Math.max(...boxes.map((box) => box.x + box.halfWidth)) - x,
    height: Math.max(...boxes.map((box) => box.y + box.halfHeight)) - y,
  };
}
