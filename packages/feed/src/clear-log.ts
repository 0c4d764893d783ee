// Not a method of the log, so that the badge's bundle does without it.
import type { Log } from './log.ts';

/** Empties a list. Failures that still stand stay, since nothing would bring them back. */
export function clearLog(log: Log, what: 'failures' | 'queries'): void {
  if (what === 'queries') log.queries = [];
  else log.notices = [];
  for (const [key, failure] of log.failures) {
    if (what === 'queries') log.failures.set(key, { ...failure, requests: undefined });
    else if (failure.state !== 'broken') log.failures.delete(key);
  }
  log.dropped[what] = 0;
  log.tell();
}
