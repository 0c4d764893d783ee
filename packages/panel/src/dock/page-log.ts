import { record } from '../../../core/src/index.ts';
import { Log, receiveEvents } from '../../../feed/src/index.ts';

interface PageLog {
  log: Log;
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
    const stops = [record, receiveEvents].map((subscribe) => subscribe((event) => shared.log.add(event)));
    shared.stop = () => stops.forEach((stop) => stop());
  }
  return () => void (--shared.users || shared.stop?.());
}
