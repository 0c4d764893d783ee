import { listingOf, type Listing } from './paths.ts';

/** Hears of a collection's items. `put` may be called for one that has not changed. */
export interface ItemListener {
  put(key: unknown, item: unknown): void;
  drop(key: unknown): void;
}

/** Tells a listener what has become of a collection since the last call. */
export type Follower = (collection: unknown, trustsItems: boolean) => void;

/** A collection this small is read again in any case, so that a change in place does not hide in it. */
const SMALL = 100;

/** Listing a large record is the main cost, so references that meet the same one share its listing. */
const listings = new WeakMap<object, Listing>();

/** Follows a collection by comparing it with what it was. With `trustsItems`, the same object has the same content. */
export function comparingFollower(listener: ItemListener): Follower {
  let last: Listing = { keys: [], items: [] };
  return (collection, trustsItems) => {
    const known = trustsItems ? listings.get(collection as object) : undefined;
    const next = known ?? listingOf(collection);
    const { keys, items } = next;
    const trusts = trustsItems && keys.length > SMALL;
    if (keys.length > SMALL) listings.set(collection as object, next);
    if (trusts && next === last) return;
    const { keys: oldKeys, items: oldItems } = last;
    last = next;

    // Most updates leave the keys at both ends in their places.
    let [start, end, oldEnd] = [0, keys.length, oldKeys.length];
    for (; start < end && start < oldEnd && keys[start] === oldKeys[start]; start++)
      if (!trusts || items[start] !== oldItems[start]) listener.put(keys[start], items[start]);
    while (end > start && oldEnd > start && keys[end - 1] === oldKeys[oldEnd - 1]) {
      if (items[--end] !== oldItems[--oldEnd] || !trusts) listener.put(keys[end], items[end]);
    }
    const gone = new Map<unknown, unknown>();
    for (let index = start; index < oldEnd; index++) gone.set(oldKeys[index], oldItems[index]);
    for (let index = start; index < end; index++) {
      const same = gone.get(keys[index]) === items[index];
      if (!gone.delete(keys[index]) || !same || !trusts) listener.put(keys[index], items[index]);
    }
    for (const key of gone.keys()) listener.drop(key);
  };
}
