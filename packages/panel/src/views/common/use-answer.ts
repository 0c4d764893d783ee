import { useEffect, useRef, useState } from 'react';
import { messageOf } from '../../../../core/src/index.ts';
import type { Feed } from '../../../../feed/src/index.ts';
import { usePanel } from '../store.ts';

interface Answer<T> {
  value?: T;
  error?: string;
  /** The question that it answers. The last answer stays up while the next one is on its way. */
  key?: string;
}

/**
 * Asks the feed a question, and again whenever `key` or, if `live`, the state changes. One question is out at a
 * time, so a slow database never builds up a queue.
 */
export function useAnswer<T>(
  key: string,
  ask: (feed: Feed) => Promise<T> | undefined,
  live = true,
): Answer<T> {
  const feed = usePanel((state) => state.feed);
  const freshness = usePanel((state) => (live ? state.freshness : 0));
  const [answer, setAnswer] = useState<Answer<T> & { feed?: Feed }>({});
  const latest = useRef(ask);
  const line = useRef<{ feed: Feed; busy: boolean; next?: () => Promise<void> }>(undefined);

  useEffect(() => {
    latest.current = ask;
  });

  useEffect(() => {
    // A stopped worker never answers, so each feed has a line of its own.
    const queue = line.current?.feed === feed ? line.current : (line.current = { feed, busy: false });
    const question = latest.current;
    queue.next = async () => {
      let outcome: Answer<T>;
      try {
        outcome = { value: await question(feed) };
      } catch (error) {
        outcome = { error: messageOf(error) };
      }
      if (line.current === queue) setAnswer({ ...outcome, key, feed });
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
  }, [key, feed, freshness]);

  return answer.feed === feed ? answer : {};
}
