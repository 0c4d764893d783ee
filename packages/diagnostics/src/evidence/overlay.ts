import { preview, type Preview } from '../../../core/src/index.ts';
import { forEachIn, lengthOf, stateKindOf } from './contents.ts';
import { putEntry } from './kind.ts';
import { valueIn } from './slots.ts';
import type { RecordedWrite } from './write-log.ts';

const MAX_DENSE_LENGTH = 1_000_000;

/** A write with what its slot showed around it. */
export interface ShownWrite {
  write: RecordedWrite;
  before: Preview;
  after: Preview;
}

function shallowCopy(owner: object): object | undefined {
  const kind = stateKindOf(owner);
  if (!kind) return undefined;
  if (kind === 'date') return new Date(Date.prototype.getTime.call(owner));
  // Copying an array natively is many times faster than by descriptors, and a very long one is sparse.
  if (kind === 'array' && lengthOf(owner) < MAX_DENSE_LENGTH) return ([] as unknown[]).concat(owner);
  const copy: object = kind === 'map' ? new Map() : kind === 'set' ? new Set() : kind === 'array' ? [] : {};
  if (kind === 'map' || kind === 'set')
    forEachIn(owner, kind, (value, key) => putEntry(kind, copy, key, value));
  Reflect.setPrototypeOf(copy, Reflect.getPrototypeOf(owner));
  for (const key of Reflect.ownKeys(owner)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(owner, key)!;
    if ('value' in descriptor) descriptor.writable = true;
    Reflect.defineProperty(copy, key, { ...descriptor, configurable: kind !== 'array' || key !== 'length' });
  }
  return copy;
}

/** An earlier state, made of copies of the objects that have changed since. The program's objects are only read. */
export class Overlay {
  /** For each object that differs in the earlier state, its copy. */
  readonly copies = new Map<object, object>();

  /** The present state without these writes. */
  static without(writes: readonly RecordedWrite[]): Overlay {
    const overlay = new Overlay();
    for (const write of writes.toReversed()) overlay.undo(write);
    return overlay;
  }

  /** Returns false if the write cannot be undone, or if something else has overwritten it. */
  undo({ slot, before, after }: RecordedWrite): boolean {
    const copy = slot.undo && (this.copies.get(slot.owner) ?? shallowCopy(slot.owner));
    if (!copy) return false;
    this.copies.set(slot.owner, copy);
    return slot.undo!(copy, before, after);
  }
}

/**
 * The copies to compare with a snapshot from before these writes. There are none if a write cannot be undone, such as
 * one to a Vue ref, since it changes more than its slot says.
 */
export function comparableCopies(writes: readonly RecordedWrite[]): Map<object, object> | undefined {
  const isComparable = writes.every(({ slot }) => 'undo' in slot || slot.form === 'name');
  return isComparable ? Overlay.without(writes).copies : undefined;
}

/** Previews the `chosen` writes. One that changed a whole collection shows it as it was then, so `all` are needed. */
export function showWrites(chosen: readonly RecordedWrite[], all: readonly RecordedWrite[]): ShownWrite[] {
  return chosen.map((write) => {
    const { slot } = write;
    if (slot.form)
      return {
        write,
        before: preview(valueIn(slot, write.before)),
        after: preview(valueIn(slot, write.after)),
      };
    const overlay = Overlay.without(
      all.filter((other) => other.serial > write.serial && other.slot.owner === slot.owner),
    );
    const show = (): Preview => preview(overlay.copies.get(slot.owner) ?? slot.owner);
    const after = show();
    return { write, after, before: overlay.undo(write) ? show() : { text: '…' } };
  });
}
