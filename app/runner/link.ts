import { wrap, type Remote } from 'comlink';
import { Log, savedInspector, type Inspector } from '../../packages/feed/src/index.ts';
import type { Message } from './messages.ts';

/** The page's end of a worker. */
export interface Link<Api> {
  api: Remote<Api>;
  log: Log;
  inspector: Inspector;
  /** Settles as `work` does, or with undefined once the worker is gone, since it would never answer. */
  unlessStopped: <T>(work: Promise<T>) => Promise<T | undefined>;
  stop: () => void;
}

type Extra = Extract<Message, { type: 'console' | 'progress' | 'search' }>;

export function connect<Api extends { inspector: Inspector }>(
  worker: Worker,
  onMessage: (message: Extra) => void,
): Link<Api> {
  const api = wrap<Api>(worker);
  const log = new Log();
  const waiting = new Set<(nothing: undefined) => void>();
  let stopped = false;

  function unlessStopped<T>(work: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      if (stopped) return resolve(undefined);
      waiting.add(resolve);
      void work.then(resolve, reject).finally(() => waiting.delete(resolve));
    });
  }

  function stop(): void {
    stopped = true;
    worker.terminate();
    for (const resolve of waiting) resolve(undefined);
    log.add({ type: 'subject', subjectId: '' });
  }

  worker.addEventListener('message', ({ data }: MessageEvent<{ batch?: Message[] } | null>) => {
    for (const message of stopped ? [] : (data?.batch ?? [])) {
      if (message.type === 'console' || message.type === 'progress' || message.type === 'search')
        onMessage(message);
      else log.add(message);
    }
  });
  worker.addEventListener('error', () => {
    onMessage({
      type: 'console',
      level: 'error',
      text: 'The worker could not be loaded. Check that the server is still running.',
    });
    stop();
  });

  const remote = (api as unknown as { inspector: Inspector }).inspector;
  const gone = savedInspector([]);
  const ask = async <T>(question: (inspector: Inspector) => Promise<T>): Promise<T> =>
    (stopped ? undefined : await unlessStopped(question(remote))) ?? question(gone);
  const inspector: Inspector = {
    subjects: () => ask((to) => to.subjects()),
    children: (id, path, limit) => ask((to) => to.children(id, path, limit)),
    schema: (id, exact) => ask((to) => to.schema(id, exact)),
    graph: (id, query) => ask((to) => to.graph(id, query)),
    checkSome: (budgetMs) => ask((to) => to.checkSome(budgetMs)),
  };
  return { api, log, inspector, unlessStopped, stop };
}
