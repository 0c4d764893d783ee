import { useEffect, useRef, useState } from 'react';
import { messageOf } from '../../../core/src/index.ts';
import type { Source } from '../../../source/src/index.ts';
import { usePanel } from '../store.ts';

interface Answer<T> {
  value?: T;
  error?: string;
  /** The question that it answers. The last answer stays up while the next one is on its way. */
  key?: string;
}

/**
 * Asks the source a question, and again whenever `key` or, if `live`, the state changes. One question is out at a
 * time, so a slow database never builds up a queue.
 */
export function useAnswer<T>(
  key: string,
  ask: (source: Source) => Promise<T> | undefined,
  live = true,
): Answer<T> {
  const source = usePanel((state) => state.source);
  const freshness = usePanel((state) => (live ? state.freshness : 0));
  const [answer, setAnswer] = useState<Answer<T> & { source?: Source }>({});
  const latest = useRef(ask);
  const line = useRef<{ source: Source; busy: boolean; next?: () => Promise<void> }>(undefined);

  useEffect(() => {
    latest.current = ask;
  });

  useEffect(() => {
    // A stopped worker never answers, so each source has a line of its own.
    const queue = line.current?.source === source ? line.current : (line.current = { source, busy: false });
    const question = latest.current;
    queue.next = async () => {
      let outcome: Answer<T>;
      try {
        outcome = { value: await question(source) };
      } catch (error) {
        outcome = { error: messageOf(error) };
      }
      if (line.current === queue) setAnswer({ ...outcome, key, source });
    };
    if (queue.busy) return;
    queue.busy = true;
    void (async () => {
      for (let work = queue.next; work; work = queue.next) {
        queue.next = undefined;
        await work();
      }
      queue.busy = false;
    })();
  }, [key, source, freshness]);

  return answer.source === source ? answer : {};
}
