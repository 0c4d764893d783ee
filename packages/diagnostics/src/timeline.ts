import {
  hub,
  isSecret,
  locate,
  MASK,
  print,
  publish,
  REPLAY_LIMITS,
  type Activity,
  type Trace,
} from '../../core/src/index.ts';
import type { Watcher } from './watcher.ts';

/** Recording costs a stack trace. Past this rate an object's timeline skips entries, so a hot loop stays fast. */
const ENTRIES_PER_SECOND = 500;

/** Counts one operation, and returns its number if it is to be recorded, else 0. */
export function takeTurn(watcher: Watcher): number {
  const sequence = ++watcher.operations;
  if (!hub.recorders) return 0;
  const second = Math.floor(Date.now() / 1000);
  if (second !== watcher.recordingSecond) {
    watcher.recordingSecond = second;
    watcher.recordingFrom = sequence;
  }
  return sequence - watcher.recordingFrom < ENTRIES_PER_SECOND ? sequence : 0;
}

/** Values as an argument list. They are masked if `owner`, the path or method that takes them, names a secret. */
export function codeOf(values: unknown[], owner: unknown): { text: string; exact: boolean } {
  if (values.length && isSecret(owner)) return { text: MASK, exact: false };
  const printed = values.slice(0, REPLAY_LIMITS.items).map((value) => print(value, REPLAY_LIMITS));
  const exact = printed.length === values.length && printed.every((value) => value.exact);
  return { text: printed.map((value) => value.text).join(', '), exact };
}

export function publishActivity(
  watcher: Watcher,
  sequence: number,
  at: Trace | undefined,
  facts: Omit<Activity, 'subjectId' | 'sequence' | 'time'>,
): void {
  const activity = { ...facts, subjectId: watcher.id, sequence, location: locate(at), time: Date.now() };
  publish({ type: 'activity', activity });
}
