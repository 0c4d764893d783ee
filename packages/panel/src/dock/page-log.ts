import { record, type HoldfastEvent } from '../../../core/src/index.ts';
import { hearServer, hearWorkers, Log, serverAddress } from '../../../feed/src/index.ts';

export interface PageLog {
  log: Log;
  /** The socket to the processes behind this page. */
  server?: WebSocket;
  users: number;
  stop?: () => void;
  /** Unmounts the docked panel, of which a page has one. */
  undock?: () => void;
}

/** On globalThis, so that it outlives a hot reload and serves every copy of the package. */
export function pageLog(): PageLog {
  const holder = globalThis as unknown as Record<symbol, PageLog | undefined>;
  return (holder[Symbol.for('holdfast.panel.1')] ??= { log: new Log(), users: 0 });
}

/** Keeps the page's log filled until the result is called. */
export function keepLog(): () => void {
  const shared = pageLog();
  if (!shared.users++) {
    const add = (event: HoldfastEvent): void => shared.log.add(event);
    const [stop, workers, address] = [record(add), hearWorkers(add), serverAddress()];
    // It stays open, since a second socket would be told everything again.
    if (address) shared.server ??= hearServer(address, add);
    shared.stop = () => (stop(), workers?.close());
  }
  return () => void (--shared.users || shared.stop?.());
}
