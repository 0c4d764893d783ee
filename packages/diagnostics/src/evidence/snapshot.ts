import { isObject } from '../../../core/src/index.ts';
import { contentsOf, originalOf, sizeOf, stateKindOf, type Contents } from './contents.ts';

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

  /** Whether a value differs now, among those that `matters`. `overlay` has objects to read in place of the state's. */
  differs(overlay: ReadonlyMap<object, object>, matters: (owner: object, key: unknown) => boolean): boolean {
    return [...this.copies].some(([owner, then]) => {
      const now = contentsOf(overlay.get(owner) ?? owner, stateKindOf(owner) ?? 'object');
      const isChanged = (key: unknown): boolean =>
        then.has(key) !== now.has(key) || !Object.is(then.get(key), now.get(key));
      return [...then.keys(), ...now.keys()].some((key) => isChanged(key) && matters(owner, key));
    });
  }
}
