import { nativesOf, putEntry } from './kind.ts';
import type { Form } from './route.ts';
import { ANYTHING, notify, notifyArray } from './tracking.ts';
import type { View } from './view.ts';

/** The part of an object that one write changes. Saving and restoring it lets the write be undone for a moment. */
export interface Slot {
  /** The step from the object to the slot. Absent when the slot is the whole object. */
  form?: Form;
  key?: unknown;
  read(): unknown;
  /** Returns the function that puts back what is there now. */
  save(): () => void;
}

/** An array's items from `start` on, holes included, without calling a subclass's constructor. */
export function tailOf(list: unknown[], start: number): unknown[] {
  const tail = new Array<unknown>(list.length - start);
  for (let index = start; index < list.length; index++) if (index in list) tail[index - start] = list[index];
  return tail;
}

/** An array from index `start` on. With `single`, the write is shown as one to that index. */
export function arraySlot(view: View, start: number, single: boolean): Slot {
  const list = view.raw as unknown[];
  return {
    ...(single && { form: 'property', key: start }),
    read: () => (single ? list[start] : list),
    save() {
      const from = Math.min(start, list.length);
      const saved = tailOf(list, from);
      return () => {
        // What cannot be put back must not be taken away.
        if (!Object.isExtensible(list)) return;
        const current = tailOf(list, Math.min(from, list.length));
        const currentStart = list.length - current.length;
        list.length = from;
        list.length = from + saved.length;
        saved.forEach((item, index) => (list[from + index] = item));
        notifyArray(view, currentStart, current);
      };
    },
  };
}

export function propertySlot(view: View, key: PropertyKey): Slot {
  const { raw } = view;
  const describe = (): PropertyDescriptor | undefined => Reflect.getOwnPropertyDescriptor(raw, key);
  return {
    form: 'property',
    key,
    read: () => describe()?.value as unknown,
    save() {
      const saved = describe();
      return () => {
        if (saved) Reflect.defineProperty(raw, key, saved);
        else if (Object.isExtensible(raw)) Reflect.deleteProperty(raw, key);
        notify(view, key, true);
      };
    },
  };
}

function put(view: View, key: unknown, value: unknown): void {
  putEntry(view.kind, view.raw, key, value);
  notify(view, key, true);
}

/** One key of a Map, or one member of a Set. */
export function entrySlot(view: View, key: unknown): Slot {
  const natives = nativesOf(view.kind);
  const has = (): boolean => natives.has.call(view.raw, key);
  const read = view.kind === 'map' ? (): unknown => natives.get.call(view.raw, key) : has;
  return {
    form: view.kind === 'map' ? 'entry' : 'member',
    key,
    read,
    save() {
      const had = has();
      const saved = read();
      return () => {
        if (had) return put(view, key, saved);
        natives.delete.call(view.raw, key);
        notify(view, key, true);
      };
    },
  };
}

export function clearCollection(view: View): void {
  const natives = nativesOf(view.kind);
  for (const key of natives.keys.call(view.raw)) notify(view, key, true);
  natives.clear.call(view.raw);
}

export function collectionSlot(view: View): Slot {
  return {
    read: () => view.raw,
    save() {
      const saved = [...nativesOf(view.kind).entries.call(view.raw)];
      return () => {
        clearCollection(view);
        for (const [key, value] of saved) put(view, key, value);
      };
    },
  };
}

export function dateSlot(view: View): Slot {
  const date = view.raw as Date;
  return {
    read: () => date,
    save() {
      const saved = date.getTime();
      return () => {
        Date.prototype.setTime.call(date, saved);
        notify(view, ANYTHING, false);
      };
    },
  };
}
