import {
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type PointerEvent,
  type ReactElement,
} from 'react';
import { usePanel } from './store.ts';

const STEPS: Record<string, number> = { ArrowUp: 40, ArrowLeft: 40, ArrowDown: -40, ArrowRight: -40 };

/** The edge by which a docked panel is resized. */
export function Grip({ resize }: { resize: (size: number) => void }): ReactElement {
  const isBeside = usePanel((state) => state.side === 'right');
  const grip = useRef<HTMLHRElement>(null);
  const [percent, setPercent] = useState(0);
  const [extent, room] = isBeside ? (['width', innerWidth] as const) : (['height', innerHeight] as const);
  const size = (): number => grip.current!.parentElement!.getBoundingClientRect()[extent];
  const measure = (): void => setPercent(Math.round((100 * size()) / room));
  useLayoutEffect(measure);

  function onPointerMove({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId))
      resize(isBeside ? innerWidth - clientX : innerHeight - clientY);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    resize(size() + step);
    measure();
  }

  return (
    <hr
      ref={grip}
      className={isBeside ? 'grip beside' : 'grip'}
      tabIndex={0}
      aria-label="Resize the Holdfast panel"
      aria-valuenow={percent}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onPointerUp={measure}
      onKeyDown={onKeyDown}
    />
  );
}
