import type { View } from './view.ts';

/** The check of one item by one `each`. It does not refer to the check, so tracked state keeps no check alive. */
export interface Reader {
  readonly key: unknown;
  readonly queue: Reader[];
  /** Counts its runs. A read made in an earlier run no longer matters. */
  run: number;
  queued: boolean;
}

/** That a reader read a key of an object. The reads of one object, or of one key, form a linked list. */
export interface Read {
  readonly key: unknown;
  readonly reader: Reader;
  run: number;
  next: Read | undefined;
}

/** The readers of one `each`, and those of them that must run again. */
export interface Roster {
  readonly readers: Map<unknown, Reader>;
  readonly queue: Reader[];
}

/** Stands for which keys an object has. */
export const KEYS = Symbol();
/** Stands for all of an object's content. */
export const ANYTHING = Symbol();
/** Most objects have a few reads, which one list holds in far less time and memory than a Map. */
const SHORT_LIST = 12;

export const tracking = {
  reader: undefined as Reader | undefined,
  /** Goes up when tracked state may have changed unseen, which makes every `each` rescan. */
  epoch: 0,
};

function enqueue(reader: Reader): void {
  if (!reader.queued) reader.queue.push(reader);
  reader.queued = true;
}

export function enqueueKey({ readers, queue }: Roster, key: unknown): void {
  let reader = readers.get(key);
  if (!reader) readers.set(key, (reader = { key, queue, run: 0, queued: false }));
  enqueue(reader);
}

/** The current item has read something whose changes cannot be seen, so it runs again next time. */
export function markOpaque(): void {
  if (tracking.reader) enqueue(tracking.reader);
}

/** Files the reads that still matter by key. Done when their number has doubled, so it costs little on average. */
function reindex(view: View): void {
  const byKey = new Map<unknown, Read>();
  view.readsLeft = SHORT_LIST;
  for (const first of view.readsByKey?.values() ?? [view.reads]) {
    for (let read = first, next; read; read = next) {
      next = read.next;
      if (read.run !== read.reader.run) continue;
      read.next = byKey.get(read.key);
      byKey.set(read.key, read);
      view.readsLeft += 2;
    }
  }
  view.reads = undefined;
  view.readsByKey = byKey;
}

export function dependOn(view: View, key: unknown): void {
  const { reader } = tracking;
  if (!reader) return;
  if (!view.tracked) return markOpaque();
  const { readsByKey } = view;
  const first = readsByKey ? readsByKey.get(key) : view.reads;
  for (let read = first, steps = 0; read && steps < SHORT_LIST; read = read.next, steps++) {
    if (read.reader === reader && read.key === key) return void (read.run = reader.run);
  }
  const read = { key, reader, run: reader.run, next: first };
  if (readsByKey) readsByKey.set(key, read);
  else view.reads = read;
  if (--view.readsLeft < (readsByKey ? 0 : -SHORT_LIST)) reindex(view);
}

function wake(first: Read | undefined, key: unknown, keysChanged: boolean): void {
  for (let read = first; read; read = read.next) {
    // A Map takes NaN for NaN, and -0 for 0.
    const affected =
      read.key === key ||
      Object.is(read.key, key) ||
      read.key === ANYTHING ||
      (keysChanged && read.key === KEYS);
    if (affected && read.run === read.reader.run) enqueue(read.reader);
  }
}

function take(readsByKey: Map<unknown, Read>, key: unknown): Read | undefined {
  const first = readsByKey.get(key);
  if (first) readsByKey.delete(key);
  return first;
}

/** Tells the readers of `key` that it changed. `keysChanged` says that it came or went. */
export function notify(view: View, key: unknown, keysChanged: boolean): void {
  const { readsByKey, rosters } = view;
  if (!readsByKey) wake(view.reads, key, keysChanged);
  else {
    wake(take(readsByKey, key), key, false);
    wake(take(readsByKey, ANYTHING), key, false);
    if (keysChanged) wake(take(readsByKey, KEYS), key, true);
  }
  if (rosters) for (const roster of rosters) enqueueKey(roster, key);
}

/** Tells the readers of an array what changed, given the items that it had from index `start` on. */
export function notifyArray(view: View, start: number, before: readonly unknown[]): void {
  const list = view.raw as unknown[];
  const oldLength = start + before.length;
  for (let index = start; index < Math.max(oldLength, list.length); index++) {
    const cameOrWent = index - start in before !== index in list;
    if (cameOrWent || !Object.is(before[index - start], list[index])) notify(view, `${index}`, cameOrWent);
  }
  if (oldLength !== list.length) notify(view, 'length', true);
}
