// Bugs that were published on npm and fixed later. Each library is installed twice, as NAME-buggy and NAME-fixed.
import { isDeepStrictEqual } from 'node:util';
import { is } from 'holdfast';

async function versions(name, pick = (module) => module.default) {
  return { buggy: pick(await import(`${name}-buggy`)), fixed: pick(await import(`${name}-fixed`)) };
}

/** The keys of a cache from one end to the other, by either version's links. */
export function linkedKeys(cache) {
  const keys = [];
  if (cache.items)
    for (let item = cache.first; item && keys.length <= 99; item = item.next) keys.push(item.key);
  else
    for (let key = cache.last; key in cache.cache && keys.length <= 99; key = cache.cache[key].next)
      keys.push(key);
  return keys;
}

// Below 0, denque's `splice` disagrees with an array's in 1.2.2 as well: `splice(-2, 1)` of one item removes nothing.
// That version also loses an item after 24 pushes, `splice(0, 2)`, 9 pushes and `splice(16, 2)`.
const index = is.allOf(is.integer, is.numberGTE(0));
const key = is.literal('a', 'b', 'c', 'd');

/** For each: the two versions, and the arguments of `explore` for either. */
export const realBugs = {
  denque: {
    ...(await versions('denque')),
    search: (Denque) => [
      () => new Denque(),
      {
        model: () => [],
        calls: { push: [is.integer], shift: [], splice: [index, index] },
        compare: (actual, expected) => isDeepStrictEqual(actual ?? [], expected ?? []),
        invariants: { 'same items': (deque, list) => isDeepStrictEqual(deque.toArray(), list) },
      },
    ],
  },
  'tiny-lru': {
    ...(await versions('tiny-lru', (module) => module.lru ?? module.default)),
    search: (lru) => [
      () => lru(3),
      {
        calls: { set: [key, is.integer], get: [key], delete: [key] },
        invariants: {
          'all are linked': (cache) => linkedKeys(cache).length === (cache.size ?? cache.length),
        },
      },
    ],
  },
  yallist: {
    ...(await versions('yallist', (module) => module.Yallist ?? module.default)),
    search: (List) => [
      () => new List(),
      {
        calls: { push: [is.integer], shift: [], pop: [], head: [], removeNode: [(node) => !!node?.list] },
        invariants: { 'true length': (list) => list.length === [...list].length },
      },
    ],
  },
  immutable: {
    ...(await versions('immutable', (module) => module.OrderedMap ?? module.default.OrderedMap)),
    search: (OrderedMap) => [
      () => boxed(OrderedMap()),
      {
        model: () =>
          Object.assign(new Map(), {
            deleteAll(keys) {
              keys.forEach((each) => this.delete(each));
            },
          }),
        calls: { set: [is.integer, is.literal(0)], deleteAll: [is.arrayOf(is.integer)] },
        invariants: { 'same size': (box, map) => box.map.size === map.size },
      },
    ],
  },
  'lru-cache': {
    ...(await versions('lru-cache')),
    search: (Cache) => [
      () => withClock(new Cache({ ttl: 1, ttlResolution: 0, maxSize: 3, sizeCalculation: () => 1 })),
      { calls: { set: [key, is.integer], get: [key], delete: [key], purgeStale: [], tick: [] } },
    ],
  },
};

/** A persistent map as an object that changes. */
export function boxed(map) {
  return {
    map,
    set(...args) {
      return Object.assign(this, { map: this.map.set(...args) });
    },
    deleteAll(keys) {
      return Object.assign(this, { map: this.map.deleteAll(keys) });
    },
  };
}

/** `tick` lets every entry grow old, without the wait. */
function withClock(cache) {
  const { setItemTTL } = cache;
  return Object.assign(cache, {
    setItemTTL: (index, ttl) => setItemTTL(index, ttl, performance.now() + 1e9),
    tick: () => void cache.starts.fill(1e-6),
  });
}
