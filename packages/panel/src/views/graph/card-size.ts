import { entryOf } from '../../../../core/src/index.ts';
import { clip } from '../common/format.ts';
import type { Size } from './geometry.ts';
import type { Card } from './picture.ts';

// As in tokens.css and graph.css.
const FAMILY = "Inter, system-ui, -apple-system, 'Segoe UI', sans-serif";
const FONTS = { title: `600 12px ${FAMILY}`, small: `11px ${FAMILY}` };
type Font = keyof typeof FONTS;

export const HEAD_HEIGHT = 42;
export const COLUMN_HEIGHT = 17;
export const PADDING = 10;
/** The room at the start of a line for a dot or a key's mark. */
export const INDENT = { caption: 10, column: 22 };
const WIDTH = { least: 104, record: 176, table: 300 };
const MAX_REMEMBERED = 20_000;

const widths = new Map<string, number>();
let ruler: CanvasRenderingContext2D | null | undefined;

export function textWidth(text: string, font: Font): number {
  if (widths.size > MAX_REMEMBERED) widths.clear();
  return entryOf(widths, font + text, () => {
    ruler ??= document.createElement('canvas').getContext('2d');
    if (!ruler) return text.length * 8;
    ruler.font = FONTS[font];
    // Small text is drawn a little wider at some scales.
    return ruler.measureText(text).width * 1.03;
  });
}

/** As much of a text as fits. */
export function fitted(text: string, font: Font, room: number): string {
  let shown = clip(text, 80);
  for (let length = [...shown].length - 1; length > 1 && textWidth(shown, font) > room; length--)
    shown = clip(text, length);
  return shown;
}

export const columnText = ({ name, refersTo }: NonNullable<Card['columns']>[number]): string =>
  refersTo === undefined ? name : `${name} → ${refersTo}`;

/** Wide enough for its text, up to a limit past which the text is cut. */
export function sizeOf({ title, caption, columns = [], isTable }: Card): Size {
  const wanted = Math.max(
    textWidth(clip(title, 80), 'title'),
    textWidth(clip(caption, 80), 'small') + INDENT.caption,
    ...columns.map((column) => textWidth(clip(columnText(column), 80), 'small') + INDENT.column),
  );
  return {
    width: Math.min(
      Math.max(WIDTH.least, Math.ceil(wanted) + 2 * PADDING),
      isTable ? WIDTH.table : WIDTH.record,
    ),
    height: HEAD_HEIGHT + (columns.length && columns.length * COLUMN_HEIGHT + 8),
  };
}
