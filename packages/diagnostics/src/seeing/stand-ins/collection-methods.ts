import { isObject, raw, tagOf, type AnyFunction } from '../../../../core/src/index.ts';
import { nativesOf, putEntry } from '../../evidence/kind.ts';
import { entrySlot, wholeSlot } from '../../evidence/slots.ts';
import { heldForm, toStored } from './unwrap.ts';
import { ANYTHING, dependOn, expose, KEYS, notify, type StandIn } from './stand-in.ts';
import { beginWrite } from './writes.ts';

type Entry = [key: unknown, value: unknown];
type Behaviour = (standIn: StandIn, a: unknown, b: unknown, entry: AnyFunction, name: string) => unknown;

const holds = (standIn: StandIn, key: unknown): boolean =>
  standIn.kind === 'map'
    ? Map.prototype.has.call(standIn.raw, key)
    : Set.prototype.has.call(standIn.raw, key);
const keyIn = (standIn: StandIn, key: unknown): unknown =>
  isObject(key) ? heldForm(key, (form) => holds(standIn, form)) : key;

export function sizeOf(standIn: StandIn): number {
  dependOn(standIn, KEYS);
  return (standIn.raw as Set<unknown>).size;
}

function readValue(standIn: StandIn, key: unknown, value: unknown): unknown {
  if (standIn.kind === 'set') return expose(standIn, key, 'item', key);
  dependOn(standIn, key);
  return expose(standIn, value, 'entry', key);
}

type Pick = (standIn: StandIn, key: unknown, value: unknown) => unknown;

/** The class's prototype leads to the native iterator's, so that the iterator helpers work on it. */
function iteratorClass(native: object): new (standIn: StandIn, pick: Pick) => Iterator<unknown> {
  class StandInIterator {
    readonly #standIn: StandIn;
    readonly #pick: Pick;
    readonly #entries: Iterator<Entry>;

    constructor(standIn: StandIn, pick: Pick) {
      this.#standIn = standIn;
      this.#pick = pick;
      this.#entries = nativesOf(standIn.kind).entries.call(standIn.raw);
    }

    next(): IteratorResult<unknown> {
      const step = this.#entries.next();
      return step.done
        ? step
        : { value: this.#pick(this.#standIn, step.value[0], step.value[1]), done: false };
    }
  }
  Object.setPrototypeOf(StandInIterator.prototype, Object.getPrototypeOf(native) as object);
  return StandInIterator;
}

const MapIterator = iteratorClass(new Map().keys());
const SetIterator = iteratorClass(new Set().keys());

const iterate =
  (pick: Pick): Behaviour =>
  (standIn) => {
    dependOn(standIn, KEYS);
    return standIn.kind === 'map' ? new MapIterator(standIn, pick) : new SetIterator(standIn, pick);
  };

const get: Behaviour = (standIn, given) => {
  const key = keyIn(standIn, given);
  return readValue(standIn, key, Map.prototype.get.call(standIn.raw, key));
};

const put: Behaviour = (standIn, given, value, entry) => {
  const isMap = standIn.kind === 'map';
  const held = keyIn(standIn, given);
  const isNew = !holds(standIn, held);
  const key = isNew ? toStored(standIn, given) : held;
  const stored = toStored(standIn, value);
  const changes = isNew || (isMap && !Object.is(Map.prototype.get.call(standIn.raw, key), stored));
  const slot = entrySlot(standIn.raw, standIn.kind, key);
  const verb = { method: isMap ? 'set' : 'add' };
  const finish = beginWrite(standIn, { slot, verb, args: isMap ? [key, stored] : [key] }, entry);
  putEntry(standIn.kind, standIn.raw, key, stored);
  if (changes) notify(standIn, raw(key), isNew ? 'keys' : 'value');
  finish?.();
  return standIn.proxy;
};

const getOrInsert: Behaviour = (standIn, key, value, entry, name) => {
  if (!holds(standIn, keyIn(standIn, key))) {
    put(
      standIn,
      key,
      name === 'getOrInsert' ? value : (value as (key: unknown) => unknown)(key),
      entry,
      name,
    );
  }
  return get(standIn, key, undefined, entry, name);
};

/** `union`, `isSubsetOf` and the like, which compare members and so must see both sets in raw form. */
const compareSets: Behaviour = (standIn, other, _, _entry, name) => {
  dependOn(standIn, ANYTHING);
  const isCollection = tagOf(other) === 'Set' || tagOf(other) === 'Map';
  const forms = new Map(
    isCollection ? Array.from((other as Set<unknown>).keys(), (item) => [raw(item), item]) : [],
  );
  const native = Reflect.get(Set.prototype, name) as (other: unknown) => boolean | Set<unknown>;
  const result = native.call(standIn.raw, isCollection ? forms : other);
  if (typeof result === 'boolean') return result;
  const show = (item: unknown): unknown =>
    holds(standIn, item) ? expose(standIn, item, 'item', item) : (forms.get(item) ?? item);
  return new Set(Array.from(result, show));
};

/** What each method of a followed Map or Set does. */
export const behaviours: Record<string, Behaviour> = {
  get,
  set: put,
  add: put,
  getOrInsert,
  getOrInsertComputed: getOrInsert,
  has(standIn, given) {
    const key = keyIn(standIn, given);
    dependOn(standIn, key);
    return holds(standIn, key);
  },
  delete(standIn, given, _, entry) {
    const key = keyIn(standIn, given);
    if (!holds(standIn, key)) return false;
    const slot = entrySlot(standIn.raw, standIn.kind, key);
    const finish = beginWrite(standIn, { slot, verb: { method: 'delete' }, args: [key] }, entry);
    nativesOf(standIn.kind).delete.call(standIn.raw, key);
    notify(standIn, key, 'keys');
    finish?.();
    return true;
  },
  clear(standIn, _a, _b, entry) {
    const slot = wholeSlot(standIn.raw, standIn.kind);
    const finish = beginWrite(standIn, { slot, verb: { method: 'clear' }, args: [] }, entry);
    const natives = nativesOf(standIn.kind);
    if (standIn.dependents) for (const key of natives.keys.call(standIn.raw)) notify(standIn, key, 'keys');
    natives.clear.call(standIn.raw);
    finish?.();
  },
  forEach(standIn, callback, self) {
    if (typeof callback !== 'function') throw new TypeError(`${String(callback)} is not a function`);
    dependOn(standIn, KEYS);
    nativesOf(standIn.kind).forEach.call(standIn.raw, (value, key) => {
      callback.call(self, readValue(standIn, key, value), expose(standIn, key, 'item', key), standIn.proxy);
    });
  },
  keys: iterate((standIn, key) => expose(standIn, key, 'item', key)),
  values: iterate(readValue),
  entries: iterate((standIn, key, value): Entry => [
    expose(standIn, key, 'item', key),
    readValue(standIn, key, value),
  ]),
  union: compareSets,
  intersection: compareSets,
  difference: compareSets,
  symmetricDifference: compareSets,
  isSubsetOf: compareSets,
  isSupersetOf: compareSets,
  isDisjointFrom: compareSets,
};
