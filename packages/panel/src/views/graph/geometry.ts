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

/** The centres of the cards, and the bends and label of each edge that is no loop. */
export interface Layout {
  sideways: boolean;
  cards: Map<string, Point>;
  routes: Map<string, { points: Point[]; label: Point }>;
}

export const CARD: Size = { width: 136, height: 42 };
export const GAP: Point = { x: 16, y: 52 };
export const LABEL_LENGTH = 26;
const LABEL_HEIGHT = 14;

export const labelWidth = ({ label = '', broken, inferred }: GraphEdge): number =>
  (Math.min(label.length, LABEL_LENGTH) + (broken ? 2 : 0) + (inferred ? 1 : 0)) * 5.8 + 8;

const turn = (size: Size, sideways: boolean): Size =>
  sideways ? { width: size.height, height: size.width } : size;

export const cardSize = (sideways: boolean): Size => turn(CARD, sideways);
export const labelSize = (edge: GraphEdge, sideways: boolean): Size =>
  turn({ width: labelWidth(edge), height: LABEL_HEIGHT }, sideways);
export const onScreen = (point: Point, { sideways }: Layout): Point =>
  sideways ? { x: point.y, y: point.x } : point;
