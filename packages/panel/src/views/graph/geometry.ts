// Layouts are worked out as if links ran downwards. A sideways one swaps the axes of every size going in, and of
// every point coming out.
import type { GraphEdge } from '../../../../core/src/index.ts';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export type Box = Point & Size;

/** The centres of the cards, and the bends and label of each edge that is no loop. */
export interface Layout {
  sideways: boolean;
  cards: Map<string, Point>;
  /** As they are on screen. */
  sizes: Map<string, Size>;
  routes: Map<string, { points: Point[]; label: Point }>;
}

export const GAP: Point = { x: 16, y: 52 };
/** Below this the cards cannot be read, so a large picture is turned sideways or opens on a part. */
export const READABLE_SCALE = 0.85;
export const LABEL_LENGTH = 26;
const LABEL_HEIGHT = 14;

export const labelWidth = ({ label = '', broken, inferred }: GraphEdge): number =>
  (Math.min(label.length, LABEL_LENGTH) + (broken ? 2 : 0) + (inferred ? 1 : 0)) * 6.3 + 8;

const turn = (size: Size, sideways: boolean): Size =>
  sideways ? { width: size.height, height: size.width } : size;

export const cardSize = (id: string, { sizes, sideways }: Layout): Size => turn(sizes.get(id)!, sideways);
export const labelSize = (edge: GraphEdge, sideways: boolean): Size =>
  turn({ width: labelWidth(edge), height: LABEL_HEIGHT }, sideways);
export const onScreen = (point: Point, { sideways }: Layout): Point =>
  sideways ? { x: point.y, y: point.x } : point;

/** A card's box on screen. */
export function boxOf(id: string, layout: Layout): Box {
  const [{ x, y }, { width, height }] = [onScreen(layout.cards.get(id)!, layout), layout.sizes.get(id)!];
  return { x: x - width / 2, y: y - height / 2, width, height };
}

export function boxAround(boxes: readonly Box[]): Box {
  const [x, y] = [Math.min(...boxes.map((box) => box.x)), Math.min(...boxes.map((box) => box.y))];
  return {
    x,
    y,
    width: Math.max(...boxes.map((box) => box.x + box.width)) - x,
    height: Math.max(...boxes.map((box) => box.y + box.height)) - y,
  };
}
