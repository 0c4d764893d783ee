import fc from 'fast-check';

export function freshState() {
  const shared = { n: 1 };
  return {
    list: [shared, { n: 2 }, { n: 3 }],
    map: new Map([
      [0, shared],
      [1, { n: 0 }],
    ]),
    set: new Set([shared]),
    record: { 0: { n: 4 }, 1: shared },
    date: new Date(0),
  };
}

const byN = (a, b) => a.n - b.n;

/** Each takes the state, a small number, and an item that is either new or already in the state. */
const OPERATIONS = {
  push: (s, _, item) => s.list.push(item),
  pushTwo: (s, k, item) => s.list.push(item, { n: k }),
  pop: (s) => s.list.pop(),
  shift: (s) => s.list.shift(),
  unshift: (s, _, item) => s.list.unshift(item),
  splice: (s, k, item) => s.list.splice(k, 2, item),
  sort: (s) => s.list.sort(byN) === s.list,
  reverse: (s) => s.list.reverse().length,
  fill: (s, k, item) => s.list.fill(item, k).length,
  copyWithin: (s, k) => s.list.copyWithin(0, k).length,
  setIndex: (s, k, item) => (s.list[k] = item),
  deleteIndex: (s, k) => delete s.list[k],
  setLength: (s, k) => (s.list.length = k),
  search: (s, _, item) => [s.list.includes(item), s.list.lastIndexOf(item)],
  copyInto: (s) =>
    void (s.record.copy = { n: 0, items: s.list.filter(Boolean).map(({ n }) => n), first: s.list[0] }),
  mapSet: (s, k, item) => s.map.set(k, item).size,
  mapSetByItem: (s, k, item) => s.map.set(item, { n: k }).get(item),
  mapDelete: (s, k) => s.map.delete(k),
  mapClear: (s) => s.map.clear(),
  mapRead: (s) => [[...s.map], [...s.map.keys()], new Map(s.map).size],
  setAdd: (s, _, item) => s.set.add(item).size,
  setDelete: (s, _, item) => s.set.delete(item),
  setRead: (s, _, item) => [s.set.has(item), [...s.set.entries()]],
  assign: (s, k, item) => (s.record[k] = item),
  define: (s, k, item) =>
    Reflect.defineProperty(s.record, k, {
      value: item,
      writable: true,
      enumerable: true,
      configurable: true,
    }),
  remove: (s, k) => delete s.record[k],
  read: (s, k) => [k in s.record, Object.entries(s.record), JSON.stringify(s.list)],
  edit: (_, k, item) => (item.n = k),
  setTime: (s, k) => s.date.setTime(k),
};

export const operation = fc.tuple(
  fc.constantFrom(...Object.keys(OPERATIONS)),
  fc.nat(4),
  fc.nat(4),
  fc.nat(4),
);

export function applyOperation(state, [name, k, from, at]) {
  const held = [state.list[at], state.map.get(at), [...state.set][at], state.record[at]][from];
  return OPERATIONS[name](state, k, held ?? { n: at });
}
