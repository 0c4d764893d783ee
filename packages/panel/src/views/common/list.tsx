import { useVirtualizer } from '@tanstack/react-virtual';
import {
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  type KeyboardEvent,
  type ReactElement,
  type ReactNode,
} from 'react';

interface ListProps<T> {
  label: string;
  items: readonly T[];
  rowHeight: number;
  keyOf: (item: T) => string;
  selected: T | undefined;
  onSelect: (item: T) => void;
  /** Whether the keys pass over an item, which stands for those below it. */
  isHeading?: (item: T) => boolean;
  /** Called by the right and left arrows. */
  onUnfold?: (item: T, open: boolean) => void;
  children: (item: T) => ReactNode;
}

/** A list of any length that renders only the rows in view. Arrow keys, Home, End and the page keys move in it. */
export function List<T>({
  label,
  items,
  rowHeight,
  keyOf,
  selected,
  onSelect,
  isHeading,
  onUnfold,
  children,
}: ListProps<T>): ReactElement {
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();
  const virtualizer = useVirtualizer({
    count: items.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 6,
    useFlushSync: false,
  });
  const rows = virtualizer.getVirtualItems();
  const current = selected === undefined ? -1 : items.indexOf(selected);

  // What another view has picked may be far down.
  const selectedKey = selected === undefined ? undefined : keyOf(selected);
  const reveal = useEffectEvent(() => {
    const { scrollTop, clientHeight } = scroller.current!;
    const top = current * rowHeight;
    if (current >= 0 && (top + rowHeight <= scrollTop || top >= scrollTop + clientHeight))
      scroller.current!.scrollTop = top - clientHeight / 3;
  });
  useEffect(() => reveal(), [selectedKey]);

  function onKeyDown(event: KeyboardEvent): void {
    const moves: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: 10,
      PageUp: -10,
      Home: -Infinity,
      End: Infinity,
      Enter: 0,
    };
    if (selected !== undefined && /^Arrow(Left|Right)$/.test(event.key))
      onUnfold?.(selected, event.key === 'ArrowRight');
    const move = moves[event.key];
    if (move === undefined || !items.length) return;
    event.preventDefault();
    let index = Math.max(0, Math.min(items.length - 1, current + move));
    if (isHeading?.(items[index]!)) index += move < 0 && index > 0 ? -1 : 1;
    onSelect(items[index]!);
    virtualizer.scrollToIndex(index);
  }

  return (
    <div
      ref={scroller}
      className="list"
      role="listbox"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={rows.some(({ index }) => index === current) ? `${id}${current}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: items.length * rowHeight }}>
        {rows.map(({ index, start }) => (
          <div
            key={keyOf(items[index]!)}
            id={`${id}${index}`}
            className="row"
            role="option"
            aria-selected={index === current}
            aria-posinset={index + 1}
            aria-setsize={items.length}
            style={{ top: start, height: rowHeight }}
            onClick={() => onSelect(items[index]!)}
          >
            {children(items[index]!)}
          </div>
        ))}
      </div>
    </div>
  );
}
