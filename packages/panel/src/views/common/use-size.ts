import { useEffectEvent, useLayoutEffect, useState } from 'react';
import { windowOf } from '../../dock/index.ts';

/** An element's size, kept up to date. Undefined until it has been laid out. */
export function useSize(element: () => Element): { width: number; height: number } | undefined {
  const [size, setSize] = useState<{ width: number; height: number }>();
  const target = useEffectEvent(element);
  useLayoutEffect(() => {
    const observer = new (windowOf(target()).ResizeObserver)(([entry]) => setSize(entry!.contentRect));
    observer.observe(target());
    return () => observer.disconnect();
  }, []);
  return size;
}
