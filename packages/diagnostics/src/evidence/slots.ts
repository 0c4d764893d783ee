import { dataAt, isObject } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import type { Form } from '../rules/route.ts';
import { isVueRef, lengthOf, originalOf, sizeOf } from './contents.ts';
import { nativesOf, putEntry, type Kind } from './kind.ts';

/** What a slot holds at one moment. For one key that is its value, or nothing if the key is absent. */
export type Held = readonly unknown[];

/** The part of an object that one write changes. */
export interface Slot {
  readonly owner: object;
  /** The step from the object to the slot. Absent when the slot is shown as the whole object. */
  readonly form?: Form;
  readonly key?: unknown;
  /** Set when it covers more than one key. */
  readonly wide?: boolean;
  save(): Held;
  /** Takes a write back on a copy of the owner. Returns false if the copy no longer holds what was written. */
  undo?(copy: object, before: Held, after: Held): boolean;
}

export const isSame = (a: Held, b: Held): boolean =>
  a.length === b.length && a.every((item, index) => Object.is(item, b[index]));

/** The value to show for a slot. */
export const valueIn = ({ form, owner }: Slot, held: Held): unknown =>
  !form ? owner : form === 'member' ? held.length > 0 : held[0] === HOLE ? undefined : held[0];

const NOTHING: Held = [];
const HOLE = Symbol();
/** The new length is not known before an assignment, so this many of the last items are saved in case they go. */
const SAVED_BY_LENGTH = 16;
/** A larger collection is not copied, so a write to all of it cannot be undone. */
const MAX_SAVED_ITEMS = 100_000;

function saveProperty(owner: object, key: PropertyKey): Held {
  const descriptor = Reflect.getOwnPropertyDescriptor(owner, key);
  return descriptor ? [descriptor.value] : NOTHING;
}

function saveItems(list: unknown[], from: number, to: number): Held {
  // A new symbol is unlike all else, so the write counts as a change.
  if (to - from > MAX_SAVED_ITEMS) return [Symbol()];
  const items: unknown[] = [];
  for (let index = from; index < to; index++)
    items.push(Object.hasOwn(list, index) ? dataAt(list, index) : HOLE);
  return items;
}

function putItems(copy: unknown[], start: number, items: Held): void {
  copy.length = start;
  copy.length = start + items.length;
  items.forEach((item, index) => item === HOLE || (copy[start + index] = item));
}

/** An array's items from `start`, but for the last `kept`. */
function rangeSlot(list: unknown[], start: number, kept: number, form?: Form): Slot {
  const length = lengthOf(list);
  return {
    owner: list,
    form,
    key: start,
    wide: true,
    save: () => saveItems(list, start, lengthOf(list) - kept),
    undo(copy: unknown[], before, after) {
      const end = start + after.length;
      const isWhole = before.length === length - kept - start && copy.length - end <= MAX_SAVED_ITEMS;
      if (!isWhole || end > copy.length || !isSame(saveItems(copy, start, end), after)) return false;
      putItems(copy, start, [...before, ...saveItems(copy, end, copy.length)]);
      return true;
    },
  };
}

/** An array's length, and as it was before the write, its last items too. */
function lengthSlot(list: unknown[]): Slot {
  const length = lengthOf(list);
  const start = Math.max(0, length - SAVED_BY_LENGTH);
  const lastItems = saveItems(list, start, length);
  return {
    owner: list,
    form: 'property',
    key: 'length',
    wide: true,
    save: () => [lengthOf(list)],
    undo(copy: unknown[], _before, after) {
      if (copy.length !== after[0] || copy.length < start) return false;
      putItems(copy, start, lastItems);
      return true;
    },
  };
}

function propertySlot(owner: object, key: PropertyKey): Slot {
  // An index past the end changes the length too.
  const length =
    Array.isArray(owner) && typeof key !== 'symbol' && Number(key) >= lengthOf(owner) ? lengthOf(owner) : -1;
  return {
    owner,
    form: 'property',
    key,
    save: () => saveProperty(owner, key),
    undo(copy, before, after) {
      if (!isSame(saveProperty(copy, key), after)) return false;
      const [value] = before;
      if (before.length)
        Reflect.defineProperty(copy, key, { value, writable: true, enumerable: true, configurable: true });
      else Reflect.deleteProperty(copy, key);
      if (length >= 0 && (copy as unknown[]).length === Number(key) + 1) (copy as unknown[]).length = length;
      return true;
    },
  };
}

/** Where one of Vue's refs keeps its value. */
function refSlot(ref: unknown): Slot | undefined {
  if (!isObject(ref) || !isVueRef(ref)) return undefined;
  const source = originalOf(dataAt(ref, '_object'));
  return source ? assignmentSlot(source, dataAt(ref, '_key') as string) : propertySlot(ref, '_value');
}

/** The slot that an assignment or a `delete` changes. */
export function assignmentSlot(owner: object, key: PropertyKey): Slot {
  const inRef =
    context.reactivity.vueInState && refSlot(key === 'value' && isVueRef(owner) ? owner : dataAt(owner, key));
  if (inRef) return { owner, form: 'property', key, save: () => inRef.save() };
  return key === 'length' && Array.isArray(owner) ? lengthSlot(owner) : propertySlot(owner, key);
}

/** One key of a Map, or one member of a Set. */
export function entrySlot(owner: object, kind: Kind, key: unknown): Slot {
  const natives = nativesOf(kind);
  const saveIn = (collection: object): Held =>
    natives.has.call(collection, key) ? [kind === 'set' || natives.get.call(collection, key)] : NOTHING;
  return {
    owner,
    form: kind === 'map' ? 'entry' : 'member',
    key,
    save: () => saveIn(owner),
    undo(copy, before, after) {
      if (!isSame(saveIn(copy), after)) return false;
      if (before.length) putEntry(kind, copy, key, before[0]);
      else natives.delete.call(copy, key);
      return true;
    },
  };
}

/** All of an array, Map, Set or Date. */
export function wholeSlot(owner: object, kind: Kind): Slot {
  if (kind === 'array') return rangeSlot(owner as unknown[], 0, 0);
  const natives = nativesOf(kind);
  function saveIn(object: object): Held {
    if (kind === 'date') return [Date.prototype.getTime.call(object)];
    return sizeOf(object, kind) > MAX_SAVED_ITEMS ? [Symbol()] : [...natives.entries.call(object)].flat();
  }
  return {
    owner,
    wide: true,
    save: () => saveIn(owner),
    undo(copy, before, after) {
      if (!isSame(saveIn(copy), after) || (kind !== 'date' && before.length % 2)) return false;
      if (kind === 'date') (copy as Date).setTime(before[0] as number);
      else {
        natives.clear.call(copy);
        for (let index = 0; index < before.length; index += 2)
          putEntry(kind, copy, before[index], before[index + 1]);
      }
      return true;
    },
  };
}

/** The slot that a built-in method is about to change: no more than it must be, so that a queue stays cheap. */
export function methodSlot(owner: object, kind: Kind, method: string, args: readonly unknown[]): Slot {
  if (kind !== 'array')
    return kind === 'date' || method === 'clear' ? wholeSlot(owner, kind) : entrySlot(owner, kind, args[0]);
  const list = owner as unknown[];
  const length = lengthOf(list);
  if (method === 'push') return rangeSlot(list, length, 0, args.length === 1 ? 'property' : undefined);
  if (method === 'pop') return rangeSlot(list, Math.max(length - 1, 0), 0, 'property');
  if (method === 'shift') return rangeSlot(list, 0, Math.max(length - 1, 0));
  if (method === 'unshift') return rangeSlot(list, 0, length);
  const indexOf = (at: number): number => Math.max(0, Math.min(length, at < 0 ? length + at : at));
  if (method === 'fill') {
    const [, from = 0, to = length] = args;
    if (isInteger(from) && isInteger(to))
      return rangeSlot(list, indexOf(from), length - Math.max(indexOf(from), indexOf(to)));
  }
  const [from, count = length] = args;
  if (method !== 'splice' || !isInteger(from) || !isInteger(count)) return wholeSlot(list, kind);
  return rangeSlot(list, indexOf(from), Math.max(0, length - indexOf(from) - Math.max(0, count)));
}

const isInteger = (value: unknown): value is number => Number.isInteger(value);
