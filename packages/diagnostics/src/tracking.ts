import type { View } from './view.ts';

/** The check of one item by one `each`. It does not refer to the check, so tracked state keeps no check alive. */
export interface Reader {
  readonly key: unknown;
  /** Where to put `key` when something that was read changes. */
  readonly changed: Set<unknown>;
  /** What the last run read, as pairs of a `Readers` map and a key in it. */
  reads: unknown[];
  /** Whether the last run read something whose changes cannot be seen. */
  opaque: boolean;
}

/** Who read each key of an object. Most keys have one reader, which needs no set. */
export type Readers = Map<unknown, Reader | Set<Reader>>;

/** Stands for which keys an object has. */
export const KEYS = Symbol();
/** Stands for all of an object's content. */
export const ANYTHING = Symbol();

export const tracking = {
  reader: undefined as Reader | undefined,
  /** Goes up when tracked state may have changed unseen, which makes every `each` rescan. */
  epoch: 0,
};

export function markOpaque(): void {
  if (tracking.reader) tracking.reader.opaque = true;
}

export function dependOn(view: View, key: unknown): void {
  const { reader } = tracking;
  if (!reader) return;
  if (!view.tracked) return markOpaque();
  const readers = (view.readers ??= new Map<unknown, Reader | Set<Reader>>());
  const present = readers.get(key);
  if (present === reader) return;
  if (present === undefined) readers.set(key, reader);
  else if (!(present instanceof Set)) readers.set(key, new Set<Reader>().add(present).add(reader));
  else if (present.has(reader)) return;
  else present.add(reader);
  reader.reads.push(readers, key);
}

export function forgetReads(reader: Reader): void {
  const { reads } = reader;
  for (let index = 0; index < reads.length; index += 2) {
    const readers = reads[index] as Readers;
    const key = reads[index + 1];
    const present = readers.get(key);
    if (present === reader || (present instanceof Set && present.delete(reader) && !present.size)) {
      readers.delete(key);
    }
  }
  reader.reads = [];
  reader.opaque = false;
}

function wake(readers: Readers, key: unknown): void {
  const present = readers.get(key);
  if (present === undefined) return;
  if (present instanceof Set) for (const reader of present) reader.changed.add(reader.key);
  else present.changed.add(present.key);
  readers.delete(key);
}

/** Tells the readers of `key` that it changed. `keysChanged` says that it came or went. */
export function notify(view: View, key: unknown, keysChanged: boolean): void {
  const { readers, changeSets } = view;
  if (readers) {
    wake(readers, key);
    wake(readers, ANYTHING);
    if (keysChanged) wake(readers, KEYS);
  }
  if (changeSets) for (const reference of changeSets) reference.deref()?.add(key);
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
