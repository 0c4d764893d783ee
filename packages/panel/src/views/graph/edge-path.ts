import type { GraphEdge } from '../../../../core/src/index.ts';
import {
  boxAround,
  boxOf,
  type Box,
  cardSize,
  labelSize,
  labelWidth,
  onScreen,
  type Layout,
  type Point,
  type Size,
} from './geometry.ts';

export interface EdgeShape {
  edge: GraphEdge;
  path: string;
  label: Point;
}

/** An SVG path command and its points. */
type Segment = [command: string, ...points: Point[]];

interface Line {
  segments: Segment[];
  label: Point;
}

const ARROW_GAP = 2;

/** Where a line from `toward` meets the top or bottom of a card. Lines from different sides meet it apart. */
function anchor(card: Point, { width, height }: Size, toward: Point, gap: number): Point {
  const x = card.x + width * 0.4 * Math.tanh((toward.x - card.x) / (width * 1.6));
  return { x, y: card.y + Math.sign(toward.y - card.y || 1) * (height / 2 + gap) };
}

function loop(edge: GraphEdge, loops: GraphEdge[], layout: Layout): Line {
  const { cards, sideways } = layout;
  const card = cards.get(edge.from)!;
  const pitch = Math.max(...loops.map((other) => labelSize(other, sideways).height)) + 3;
  const offset = (loops.indexOf(edge) - (loops.length - 1) / 2) * pitch;
  const [x, y] = [card.x + cardSize(edge.from, layout).width / 2, card.y + offset];
  return {
    segments: [
      ['M', { x, y: y - 5 }],
      ['C', { x: x + 30, y: y - 12 }, { x: x + 30, y: y + 12 }, { x: x + ARROW_GAP, y: y + 5 }],
    ],
    label: { x: x + 26 + labelSize(edge, sideways).width / 2, y },
  };
}

function line(edge: GraphEdge, hasParallels: boolean, layout: Layout): Line {
  const { cards, routes } = layout;
  const [from, to] = [cards.get(edge.from)!, cards.get(edge.to)!];
  const [fromSize, toSize] = [cardSize(edge.from, layout), cardSize(edge.to, layout)];
  const { points, label } = routes.get(edge.id)!;
  const [start, end] = [
    anchor(from, fromSize, points[0] ?? to, 0),
    anchor(to, toSize, points.at(-1) ?? from, ARROW_GAP),
  ];
  if (Math.abs(from.y - to.y) < (fromSize.height + toSize.height) / 2) {
    return {
      label,
      segments: [
        ['M', start],
        ['Q', { x: start.x, y: label.y }, label],
        ['Q', { x: end.x, y: label.y }, end],
      ],
    };
  }
  const bends = edge.label || edge.broken || points.length > 1 || hasParallels ? points : [];
  // A short straight end, so that the arrowhead points into the card.
  const stops = [start, ...bends, { x: end.x, y: end.y + 6 * Math.sign(end.y - to.y) }];
  const curves = stops.slice(1).map((stop, index): Segment => {
    const y = (stops[index]!.y + stop.y) / 2;
    return ['C', { x: stops[index]!.x, y }, { x: stop.x, y }, stop];
  });
  return { label, segments: [['M', start], ...curves, ['L', end]] };
}

export function shapeEdges(edges: readonly GraphEdge[], layout: Layout): EdgeShape[] {
  const coordinates = (point: Point): string => {
    const { x, y } = onScreen(point, layout);
    return `${x.toFixed(1)},${y.toFixed(1)}`;
  };
  return edges.map((edge) => {
    const parallel = edges.filter(
      ({ from, to }) => (from === edge.from && to === edge.to) || (from === edge.to && to === edge.from),
    );
    const { segments, label } =
      edge.from === edge.to ? loop(edge, parallel, layout) : line(edge, parallel.length > 1, layout);
    const path = segments.map(([command, ...points]) => command + points.map(coordinates).join(' ')).join('');
    return { edge, path, label: onScreen(label, layout) };
  });
}

/** The box around all cards and labels, on screen. */
export function boundsOf(layout: Layout, shapes: readonly EdgeShape[]): Box {
  // A card's pills reach over its top and bottom.
  const cards = [...layout.cards.keys()]
    .map((id) => boxOf(id, layout))
    .map((box) => ({ ...box, y: box.y - 10, height: box.height + 20 }));
  const labels = shapes.map(({ label, edge }) => {
    const width = labelWidth(edge);
    return { x: label.x - width / 2, y: label.y - 8, width, height: 16 };
  });
  return boxAround([...cards, ...labels]);
}
