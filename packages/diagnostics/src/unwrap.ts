import { getKnown } from '../../core/src/index.ts';
import { isObject } from './route.ts';
import { isPlain, kindOf, knownView, ownersOf, View } from './view.ts';
import type { Watcher } from './watcher.ts';

/** The search for nested proxies gives up after this many values in a row that are none. */
const PATIENCE = 1000;

/** A property's value, with no getter fired. */
const dataAt = (owner: object, key: string): unknown => Object.getOwnPropertyDescriptor(owner, key)?.value;

/** Swaps the proxies inside a value that is new to us, in place: `[...list]` of a watched list is full of them. */
function unwrapInside(root: object, strip: (value: unknown, keepWatched: boolean) => unknown): void {
  // Most arguments are flat, and need no set.
  let queue: Set<object> | undefined;
  let patience = PATIENCE;

  function visit(value: unknown, keepWatched = false): unknown {
    patience--;
    if (!isObject(value)) return value;
    const stripped = strip(value, keepWatched);
    if (stripped !== value) patience = PATIENCE;
    else if (value !== root && !getKnown(value)) (queue ??= new Set()).add(value);
    return stripped;
  }

  function scan(owner: object): void {
    const kind = kindOf(owner);
    if (kind === 'array') {
      const list = owner as unknown[];
      for (let index = 0; index < list.length && patience > 0; index++) {
        const stripped = visit(list[index]);
        if (!Object.is(stripped, list[index])) Reflect.set(list, index, stripped);
      }
    } else if (kind === 'map' || kind === 'set') {
      const map = owner as Map<unknown, unknown>;
      let found = false;
      for (const [key, item] of map.entries()) {
        found = !Object.is(visit(key), key) || !Object.is(visit(item), item);
        if (found || patience <= 0) break;
      }
      if (!found) return;
      const entries = [...map.entries()];
      map.clear();
      for (const [key, item] of entries) {
        if (kind === 'map') map.set(visit(key), visit(item));
        else (owner as Set<unknown>).add(visit(key));
      }
    } else if (kind === 'object') {
      // A class instance that holds a watched object is its user, and must go on using the watched one.
      const keepWatched = !isPlain(owner);
      for (const key of Object.keys(owner)) {
        const item = dataAt(owner, key);
        const stripped = visit(item, keepWatched);
        if (!Object.is(stripped, item)) Reflect.set(owner, key, stripped);
      }
    }
  }

  scan(root);
  for (const owner of queue ?? []) if (patience > 0) scan(owner);
}

/**
 * A value as it should enter raw state. `keepTracked` leaves tracked proxies in place, since writes must go on
 * passing through them. Watched objects that lose their proxy are added to `guests`.
 */
export function unwrap<T>(value: T, keepTracked: boolean, guests: Watcher[]): T {
  function strip(item: unknown, keepWatched: boolean): unknown {
    const known = getKnown(item);
    if (!known || known.raw === item) return item;
    if (known instanceof View) {
      if ((keepTracked && known.tracked) || (keepWatched && known.watcher)) return item;
      if (known.watcher) guests.push(known.watcher);
    }
    return known.raw;
  }
  if (getKnown(value)) return strip(value, false) as T;
  if (typeof value === 'object' && value) unwrapInside(value, strip);
  return value;
}

/** A value as it should be stored in the object behind `view`. */
export function toStored<T>(view: View, value: T): T {
  if (!isObject(value)) return value;
  const guests: Watcher[] = [];
  const stored = unwrap(value, !view.tracked, guests);
  if (guests.length) for (const [watcher] of ownersOf(view)) watcher.adopt(guests);
  return stored;
}

/** The form, raw or wrapped, in which a collection holds `value`. The raw one if it holds neither. */
export function heldForm(value: unknown, holds: (form: unknown) => boolean): unknown {
  if (!isObject(value)) return value;
  const original = getKnown(value)?.raw ?? value;
  const wrapped = knownView(value)?.proxy ?? value;
  return wrapped !== original && !holds(original) && holds(wrapped) ? wrapped : original;
}

/** Whether `target` can be reached from `root` through properties and collections. */
export function reaches(root: object, target: object): boolean {
  const seen = new Set<object>([root]);
  for (const owner of seen) {
    if (owner === target) return true;
    const kind = kindOf(owner);
    const items = kind === 'map' || kind === 'set' ? [...(owner as Set<unknown>).entries()].flat() : [];
    for (const item of kind ? [...items, ...Object.keys(owner).map((key) => dataAt(owner, key))] : []) {
      if (isObject(item)) seen.add(knownView(item)?.raw ?? item);
    }
  }
  return false;
}
