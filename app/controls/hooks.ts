import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { GraphNode } from '../../packages/core/src/index.ts';
import { useApp } from '../state.ts';

const PAGES = 10;

/** The records of the current run's first graph, kept up to date. */
export function useRecords(): GraphNode[] {
  const feed = useApp((state) => state.feed);
  const [records, setRecords] = useState<GraphNode[]>([]);

  useEffect(() => {
    const { log, inspector } = feed;
    let readAt = -1;
    let stopped = false;
    let timer: ReturnType<typeof setTimeout>;
    async function read(): Promise<void> {
      if (readAt !== log.revision) {
        readAt = log.revision;
        const subject = (await inspector.subjects()).find(({ hasGraph }) => hasGraph);
        const view = subject && (await inspector.graph(subject.id, { pages: PAGES }).catch(() => undefined));
        if (!stopped) setRecords(view?.nodes.filter(({ ghost }) => !ghost) ?? []);
      }
      if (!stopped) timer = setTimeout(() => void read(), 100);
    }
    void read();
    return () => {
      stopped = true;
      clearTimeout(timer);
    };
  }, [feed]);

  return records;
}

/** Calls `action` once, when the scenario's code has run to its end. */
export function useAfterRun(action: () => void): void {
  const done = useApp((state) => state.status === 'done');
  const called = useRef(false);
  const call = useEffectEvent(action);
  useEffect(() => {
    if (!done || called.current) return;
    called.current = true;
    call();
  }, [done]);
}
