import type { HoldfastEvent } from '../../packages/core/src/index.ts';
import { Log, type Inspector } from '../../packages/feed/src/index.ts';
import { connect, isBatch, portChannel, Sources, type Remote } from '../../packages/feed/src/remote/index.ts';
import type { PlaygroundMessage } from './messages.ts';

/** The page's end of a worker. */
export interface Link<Api> {
  api: Remote<Api>;
  log: Log;
  inspector: Inspector;
  /** Settles as `work` does, or with undefined once the worker is gone, since it would never answer. */
  unlessStopped: <T>(work: Promise<T>) => Promise<T | undefined>;
  stop: () => void;
}

export function linkTo<Api>(worker: Worker, onMessage: (message: PlaygroundMessage) => void): Link<Api> {
  const channel = portChannel(worker);
  const connection = connect<Api & Inspector>(channel);
  const log = new Log();
  const sources = new Sources(log);
  const leave = sources.add(connection.remote as Inspector);
  let stopped = false;

  const unlessStopped = <T>(work: Promise<T>): Promise<T | undefined> =>
    work.catch((error: unknown) => (stopped ? undefined : Promise.reject(error as Error)));

  function stop(): void {
    stopped = true;
    worker.terminate();
    connection.close();
    leave();
  }

  channel.listen((given) => {
    if (stopped || !isBatch(given)) return;
    for (const message of given.batch as (HoldfastEvent | PlaygroundMessage)[]) {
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
  return {
    api: connection.remote,
    log,
    inspector: sources.feed.inspector,
    unlessStopped,
    stop,
  };
}
