import { getKnown, isObject } from '../../../core/src/index.ts';
import type { Form } from '../rules/route.ts';
import { reactivity } from '../rules/untracked.ts';
import { isVueRef, originalOf } from './contents.ts';
import { dataAt, nativesOf, putEntry, type Kind } from './kind.ts';

/** What a slot holds at one moment. Two are equal if their items are. */
export type Held = readonly unknown[];

/** The part of an object that one write changes. Saving and restoring it lets the write be undone for a moment. */
export interface Slot {
  readonly owner: object;
  /** The step from the object to the slot. Absent when the slot is shown as the whole object. */
  readonly form?: Form;
  readonly key?: unknown;
  /** Set when it covers more than one key. */
  readonly wide?: boolean;
  /** The value to show. */
  read: () => unknown;
  save(): Held;
  restore(held: Held): void;
}

export const isSame = (a: Held, b: Held): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

const NOTHING: Held = [];
const HOLE = Symbol();

/** An array's items from `start` on, holes included, without calling a subclass's constructor. */
export function tailOf(list: unknown[], start: number): unknown[] {
  const tail = new Array<unknown>(list.length - start);
  for (let index = start; index < list.length; index++) if (index in list) tail[index - start] = list[index];
  return tail;
}

/** An array's items from `start`, but for the last `kept`. With `single`, it is shown as the item at `start`. */
function arraySlot(list: unknown[], start: number, kept: number, single = false): Slot {
  function itemsIn(from: number, to: number): unknown[] {
    const items: unknown[] = [];
    for (let index = from; index < to; index++) items.push(index in list ? list[index] : HOLE);
    return items;
  }
  return {
    owner: list,
    form: single ? 'property' : undefined,
    key: start,
    wide: true,
    read: () => (single ? list[start] : list),
    save: () => itemsIn(start, list.length - kept),
    restore(held) {
      // What cannot be put back must not be taken away.
      if (!Object.isExtensible(list) || start + kept > list.length) return;
      const [oldLength, items] = [list.length, [...held, ...itemsIn(list.length - kept, list.length)]];
      list.length = start;
      list.length = start + items.length;
      items.forEach((item, index) => item === HOLE || (list[start + index] = item));
      const known = getKnown(list);
      for (let index = start; known && index < Math.max(oldLength, list.length); index++)
        known.changed?.(`${index}`);
      known?.changed?.('length');
    },
  };
}

export function propertySlot(owner: object, key: PropertyKey): Slot {
  return {
    owner,
    form: 'property',
    key,
    read: () => dataAt(owner, key),
    save() {
      const now = Reflect.getOwnPropertyDescriptor(owner, key);
      return now ? [now.value, now.get, now.set, now.writable, now.enumerable, now.configurable] : NOTHING;
    },
    restore(held) {
      const [value, get, set, writable, enumerable, configurable] = held;
      const saved = {
        ...(writable === undefined ? { get, set } : { value, writable }),
        enumerable,
        configurable,
      };
      if (held.length) Reflect.defineProperty(owner, key, saved as PropertyDescriptor);
      else if (Object.isExtensible(owner)) Reflect.deleteProperty(owner, key);
      getKnown(owner)?.changed?.(key);
    },
  };
}

/** Where one of Vue's refs keeps its value. */
function refSlot(ref: unknown): Slot | undefined {
  if (!isObject(ref) || !isVueRef(ref)) return undefined;
  const source = originalOf(dataAt(ref, '_object'));
  return source
    ? assignmentSlot(source, dataAt(ref, '_key') as string, undefined)
    : propertySlot(ref, '_value');
}

/** The slot of an assignment. Setting an array's length, or an index past it, changes more than one property. */
export function assignmentSlot(owner: object, key: PropertyKey, value: unknown): Slot {
  const slot = propertySlot(owner, key);
  const inRef = reactivity.vue && refSlot(key === 'value' && isVueRef(owner) ? owner : slot.read());
  if (inRef) return { ...inRef, owner, key };
  if (!Array.isArray(owner) || typeof key === 'symbol') return slot;
  if (key !== 'length' && !(Number(key) >= owner.length)) return slot;
  const newLength = typeof value === 'number' ? value >>> 0 : 0;
  const start = key === 'length' ? Math.min(owner.length, newLength) : owner.length;
  return { ...arraySlot(owner, start, 0), form: 'property', key, read: () => slot.read() };
}

/** One key of a Map, or one member of a Set. */
export function entrySlot(owner: object, kind: Kind, key: unknown): Slot {
  const natives = nativesOf(kind);
  const has = (): boolean => natives.has.call(owner, key);
  const read = kind === 'map' ? (): unknown => natives.get.call(owner, key) : has;
  return {
    owner,
    form: kind === 'map' ? 'entry' : 'member',
    key,
    read,
    save: () => (has() ? [read()] : NOTHING),
    restore(held) {
      if (held.length) putEntry(kind, owner, key, held[0]);
      else natives.delete.call(owner, key);
      getKnown(owner)?.changed?.(key);
    },
  };
}

/** All of an array, Map, Set or Date. */
export function wholeSlot(owner: object, kind: Kind): Slot {
  if (kind === 'array') return arraySlot(owner as unknown[], 0, 0);
  const natives = nativesOf(kind);
  const tell = (key: unknown): void => getKnown(owner)?.changed?.(key);
  return {
    owner,
    wide: true,
    read: () => owner,
    save: () =>
      kind === 'date' ? [Date.prototype.getTime.call(owner)] : [...natives.entries.call(owner)].flat(),
    restore(held) {
      if (kind === 'date') return tell(Date.prototype.setTime.call(owner, held[0] as number));
      for (const key of natives.keys.call(owner)) tell(key);
      natives.clear.call(owner);
      for (let index = 0; index < held.length; index += 2) {
        putEntry(kind, owner, held[index], held[index + 1]);
        tell(held[index]);
      }
    },
  };
}

/** The slot that a built-in method is about to change: no more than it must be, so that a queue stays cheap. */
export function methodSlot(owner: object, kind: Kind, method: string, args: readonly unknown[]): Slot {
  if (kind !== 'array')
    return kind === 'date' || method === 'clear' ? wholeSlot(owner, kind) : entrySlot(owner, kind, args[0]);
  const list = owner as unknown[];
  const { length } = list;
  if (method === 'push') return arraySlot(list, length, 0, args.length === 1);
  if (method === 'pop') return arraySlot(list, Math.max(length - 1, 0), 0, true);
  if (method === 'shift') return arraySlot(list, 0, Math.max(length - 1, 0));
  if (method === 'unshift') return arraySlot(list, 0, length);
  const [start, count] = args;
  if (method !== 'splice' || !isIndex(start) || !isIndex(count) || start + count > length)
    return wholeSlot(list, kind);
  return arraySlot(list, start, length - start - count);
}

const isIndex = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;
