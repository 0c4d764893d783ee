import type { ReadListener } from '../rules/context.ts';
import { ANYTHING, KEYS, type Change, type Dependents, type StandIn } from '../seeing/stand-ins/index.ts';

/** The readers of one `each` that must run again. It does not refer to the check, so state keeps no check alive. */
export interface RerunQueue {
  readonly readers: Reader[];
  /** Set once the check is garbage. */
  retired: boolean;
}

/** That a reader read a key of an object. The reads of one object, or of one key, form a linked list. */
export interface Read {
  readonly key: unknown;
  readonly reader: Reader;
  run: number;
  next: Read | undefined;
}

/** The check of one item by one `each`. It is also the read of that item's key, one that never goes stale. */
export class Reader implements Read, ReadListener {
  readonly key: unknown;
  readonly reader: Reader = this;
  /** Counts its runs. A read made in an earlier run no longer matters. */
  run = 0;
  next: Read | undefined;
  readonly queue: RerunQueue;
  queued = false;

  constructor(queue: RerunQueue, key: unknown, next: Read | undefined) {
    this.queue = queue;
    this.key = key;
    this.next = next;
  }

  read(owner: object, key: unknown): void {
    const standIn = owner as StandIn;
    if (standIn.tracked) readsOf(standIn).add(this, key);
    else enqueue(this);
  }

  readUnseen(): void {
    enqueue(this);
  }
}

/** The reads of an object that has many, or that an `each` runs over. */
export interface ReadIndex {
  readonly byKey: Map<unknown, Read>;
  queues: RerunQueue[];
  /** Counts down to the next removal of stale reads. */
  readsLeft: number;
}

/** Most objects have a few reads, which one list holds in far less time and memory than a Map. */
const SHORT_LIST = 12;

const isCurrent = ({ run, reader }: Read): boolean => run === reader.run && !reader.queue.retired;

function enqueue(reader: Reader): void {
  if (!reader.queued) reader.queue.readers.push(reader);
  reader.queued = true;
}

/** Drops the reads of one key that `keep` refuses, and returns how many are left. */
function prune(
  byKey: Map<unknown, Read>,
  key: unknown,
  keep: (read: Read) => boolean,
  first = byKey.get(key),
): number {
  let kept: Read | undefined;
  let count = 0;
  for (let read = first, next; read; read = next) {
    next = read.next;
    if (!keep(read)) continue;
    read.next = kept;
    kept = read;
    count++;
  }
  if (kept !== first) void (kept ? byKey.set(key, kept) : byKey.delete(key));
  return count;
}

/** Counts a new read. The stale ones go when their number has tripled, so that this costs little on average. */
function countRead(index: ReadIndex): void {
  if (--index.readsLeft > 0) return;
  index.readsLeft = SHORT_LIST;
  index.byKey.forEach((first, key, byKey) => (index.readsLeft += 2 * prune(byKey, key, isCurrent, first)));
}

/** Who read what of one object: one list while the reads are few, then one for each key. */
class Reads implements Dependents {
  private list: Read | undefined = undefined;
  private index: ReadIndex | undefined = undefined;

  indexed(): ReadIndex {
    if (this.index) return this.index;
    const byKey = new Map<unknown, Read>();
    for (let read = this.list, next; read; read = next) {
      next = read.next;
      read.next = byKey.get(read.key);
      byKey.set(read.key, read);
    }
    this.list = undefined;
    return (this.index = { byKey, queues: [], readsLeft: SHORT_LIST });
  }

  add(reader: Reader, key: unknown): void {
    const { index } = this;
    const first = index ? index.byKey.get(key) : this.list;
    let steps = 0;
    for (let read = first; read && steps < SHORT_LIST; read = read.next, steps++) {
      if (read.reader === reader && read.key === key) return void (read.run = reader.run);
    }
    const read = { key, reader, run: reader.run, next: first };
    if (index) {
      index.byKey.set(key, read);
      countRead(index);
    } else {
      this.list = read;
      if (steps === SHORT_LIST) this.indexed();
    }
  }

  changed(key: unknown, change: Change): void {
    const { index } = this;
    const keysChanged = change === 'keys';
    if (index) {
      prune(index.byKey, key, requeue);
      prune(index.byKey, ANYTHING, requeue);
      if (keysChanged) prune(index.byKey, KEYS, requeue);
      for (const queue of index.queues) enqueueItem(index, queue, key);
    }
    for (let read = this.list; read; read = read.next) {
      // A Map takes NaN for NaN, and -0 for 0.
      const same = read.key === key || Object.is(read.key, key);
      if (same || read.key === ANYTHING || (keysChanged && read.key === KEYS)) requeue(read);
    }
  }
}

const readsOf = (standIn: StandIn): Reads => (standIn.dependents ??= new Reads()) as Reads;

export const indexOf = (standIn: StandIn): ReadIndex => readsOf(standIn).indexed();

/** Queues the check of one item, which gets a reader if it has none. */
export function enqueueItem(index: ReadIndex, queue: RerunQueue, key: unknown): void {
  const first = index.byKey.get(key);
  let read = first;
  while (read && (read !== read.reader || read.reader.queue !== queue)) read = read.next;
  if (!read) index.byKey.set(key, (read = new Reader(queue, key, first)));
  enqueue(read.reader);
}

/** Forgets the reader of an item that has gone. */
export function forgetReader({ byKey }: ReadIndex, reader: Reader): void {
  prune(byKey, reader.key, (read) => read !== reader);
}

/** Queues the reader of a read, and says whether to keep the read. A rerun records its reads afresh. */
function requeue(read: Read): boolean {
  if (!isCurrent(read)) return false;
  enqueue(read.reader);
  return read === read.reader;
}
