import { isObject } from '../../../core/src/index.ts';
import { contentsOf, originalOf, sizeOf, stateKindOf, type Contents } from './contents.ts';
import type { Kind } from './kind.ts';
import { entrySlot, propertySlot, wholeSlot, type Held, type Slot } from './slots.ts';

/** Copying costs time in every call, so there is no snapshot of a state with more values than this. */
export const MAX_SNAPSHOT_VALUES = 1000;

/** A shallow copy of each object in a state, to tell later what was changed in place. */
export class Snapshot {
  readonly root: unknown;
  readonly copies = new Map<object, Contents>();
  values = 0;

  /** Gives up once `values` is past the limit. */
  constructor(root: unknown) {
    this.root = root;
    const queue = [root];
    for (const value of queue) {
      const owner = originalOf(value);
      const kind = stateKindOf(owner);
      if (!owner || !kind || this.copies.has(owner)) continue;
      const size = sizeOf(owner, kind);
      const copy = size > MAX_SNAPSHOT_VALUES ? undefined : contentsOf(owner, kind);
      this.values += 1 + (copy?.size ?? size);
      if (!copy || this.values > MAX_SNAPSHOT_VALUES) return;
      this.copies.set(owner, copy);
      for (const [key, item] of copy) for (const part of [key, item]) if (isObject(part)) queue.push(part);
    }
  }

  /** Each slot that differs now, with what it held then. */
  drift(): [Slot, Held][] {
    return [...this.copies].flatMap(([owner, then]) => {
      const kind = stateKindOf(owner);
      const now = kind && contentsOf(owner, kind);
      const keys = now ? [...new Set([...then.keys(), ...now.keys()])] : [];
      const differs = (key: unknown): boolean =>
        then.has(key) !== now!.has(key) || !Object.is(then.get(key), now!.get(key));
      const changed = keys.filter(differs);
      return kind && changed.length ? slotsOf(owner, kind, then, changed) : [];
    });
  }
}

function slotsOf(owner: object, kind: Kind, then: Contents, keys: unknown[]): [Slot, Held][] {
  if (kind === 'array' || kind === 'date') return [[wholeSlot(owner, kind), [...then.values()]]];
  return keys.map((key) => {
    const slot = kind === 'object' ? propertySlot(owner, key as string) : entrySlot(owner, kind, key);
    const attributes = kind === 'object' ? [undefined, undefined, true, true, true] : [];
    return [slot, then.has(key) ? [then.get(key), ...attributes] : []];
  });
}
