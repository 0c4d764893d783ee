import { useImperativeHandle, useState, type PointerEvent, type ReactElement, type Ref } from 'react';
import type { Box, Point } from './geometry.ts';

const MOST = { width: 150, height: 100 };
const MARGIN = 20;

interface Props {
  bounds: Box;
  /** Takes the part of the picture that is in view. Not a prop, or each step of a pan would draw every card again. */
  ref: Ref<((visible: Box) => void) | undefined>;
  cards: (Box & { id: string; broken?: string })[];
  onMove: (centre: Point) => void;
}

const contains = (outer: Box, inner: Box): boolean =>
  outer.x <= inner.x + 1 &&
  outer.y <= inner.y + 1 &&
  outer.x + outer.width >= inner.x + inner.width - 1 &&
  outer.y + outer.height >= inner.y + inner.height - 1;

/** The whole picture, small, when some of it is out of view. It is for the pointer: the arrow keys pan too. */
export function Minimap({ ref, bounds, cards, onMove }: Props): ReactElement | null {
  const [visible, setVisible] = useState<Box>();
  useImperativeHandle(ref, () => setVisible, []);
  if (!visible || contains(visible, bounds)) return null;
  const [width, height] = [bounds.width + 2 * MARGIN, bounds.height + 2 * MARGIN];
  const scale = Math.min(MOST.width / width, MOST.height / height);

  function move({ currentTarget, pointerId, clientX, clientY }: PointerEvent<SVGSVGElement>): void {
    if (currentTarget.hasPointerCapture(pointerId))
      onMove(new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM()!.inverse()));
  }

  return (
    <svg
      className="minimap"
      role="img"
      aria-label="Minimap"
      width={Math.max(36, width * scale)}
      height={Math.max(28, height * scale)}
      viewBox={`${bounds.x - MARGIN} ${bounds.y - MARGIN} ${width} ${height}`}
      onPointerDown={(event) => (event.currentTarget.setPointerCapture(event.pointerId), move(event))}
      onPointerMove={move}
    >
      {cards.map(({ id, broken, ...box }) => (
        <rect key={id} {...box} className={broken ? 'broken' : undefined} />
      ))}
      <rect {...visible} className="in-view" />
    </svg>
  );
}
