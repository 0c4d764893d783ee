import { getKnown } from '../../core/src/index.ts';
import { isObject } from './route.ts';
import { isPlain, kindOf, knownView, ownersOf, View } from './view.ts';
import type { Watcher } from './watcher.ts';

/** The search for nested proxies gives up after this many values in a row that are none. */
const PATIENCE = 1000;

/** A property's value, with no getter fired. */
const dataAt = (owner: object, key: string): unknown => Object.getOwnPropertyDescriptor(owner, key)?.value;

/** Swaps the proxies inside a value that is new to us, in place: `[...list]` of a watched list is full of them. */
class Unwrapping {
  private readonly root: object;
  private readonly keepTracked: boolean;
  private readonly guests: Watcher[];
  private patience = PATIENCE;
  /** Most arguments are flat, and need no set. */
  private queue: Set<object> | undefined = undefined;

  constructor(root: object, keepTracked: boolean, guests: Watcher[]) {
    this.root = root;
    this.keepTracked = keepTracked;
    this.guests = guests;
  }

  run(): object {
    const { root } = this;
    if (getKnown(root)) return this.visit(root) as object;
    this.scan(root);
    if (this.queue) for (const owner of this.queue) if (this.patience > 0) this.scan(owner);
    return root;
  }

  private visit(value: unknown, keepWatched = false): unknown {
    this.patience--;
    if (!isObject(value)) return value;
    const known = getKnown(value);
    if (!known && value !== this.root) (this.queue ??= new Set()).add(value);
    if (!known || known.raw === value) return value;
    if (known instanceof View) {
      if ((this.keepTracked && known.tracked) || (keepWatched && known.watcher)) return value;
      if (known.watcher) this.guests.push(known.watcher);
    }
    this.patience = PATIENCE;
    return known.raw;
  }

  private scan(owner: object): void {
    const kind = kindOf(owner);
    if (kind === 'array') {
      const list = owner as unknown[];
      for (let index = 0; index < list.length && this.patience > 0; index++) {
        const stripped = this.visit(list[index]);
        if (!Object.is(stripped, list[index])) Reflect.set(list, index, stripped);
      }
    } else if (kind === 'map' || kind === 'set') {
      const map = owner as Map<unknown, unknown>;
      if (!map.size || !this.holdsProxy(map)) return;
      const entries = [...map.entries()];
      map.clear();
      for (const [key, item] of entries) {
        if (kind === 'map') map.set(this.visit(key), this.visit(item));
        else (owner as Set<unknown>).add(this.visit(key));
      }
    } else if (kind === 'object') {
      // A class instance that holds a watched object is its user, and must go on using the watched one.
      const keepWatched = !isPlain(owner);
      for (const key of Object.keys(owner)) {
        const item = dataAt(owner, key);
        const stripped = this.visit(item, keepWatched);
        if (!Object.is(stripped, item)) Reflect.set(owner, key, stripped);
      }
    }
  }

  private holdsProxy(map: Map<unknown, unknown>): boolean {
    for (const [key, item] of map.entries()) {
      if (!Object.is(this.visit(key), key) || !Object.is(this.visit(item), item)) return true;
      if (this.patience <= 0) break;
    }
    return false;
  }
}

/**
 * A value as it should enter raw state. `keepTracked` leaves tracked proxies in place, since writes must go on
 * passing through them. Watched objects that lose their proxy are added to `guests`.
 */
export function unwrap<T>(value: T, keepTracked: boolean, guests: Watcher[]): T {
  if (!isObject(value) || (typeof value === 'function' && !getKnown(value))) return value;
  return new Unwrapping(value, keepTracked, guests).run() as T;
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
