// The same searches, written with fast-check's commands. The endless loop is left out, since it would never end.
import { deepStrictEqual, strictEqual } from 'node:assert';
import fc from 'fast-check';
import { boxed, linkedKeys } from './real-bugs.js';

const small = fc.integer({ min: 0, max: 50 });
const key = fc.constantFrom('a', 'b', 'c', 'd');

export const peers = {
  denque(Denque) {
    const command = (method, ...args) => ({
      check: () => true,
      run(list, deque) {
        deepStrictEqual(deque[method](...args) ?? [], list[method](...args) ?? []);
        deepStrictEqual(deque.toArray(), list);
      },
      toString: () => `${method}(${args})`,
    });
    const commands = fc.commands([
      small.map((value) => command('push', value)),
      fc.constant(command('shift')),
      fc.tuple(small, small).map((args) => command('splice', ...args)),
    ]);
    return fc.property(commands, (list) => fc.modelRun(() => ({ model: [], real: new Denque() }), list));
  },

  'tiny-lru'(lru) {
    const command = (method, ...args) => ({
      check: () => true,
      run(_, cache) {
        cache[method](...args);
        strictEqual(linkedKeys(cache).length, cache.size ?? cache.length);
      },
      toString: () => `${method}(${args})`,
    });
    const commands = fc.commands([
      fc.tuple(key, small).map((args) => command('set', ...args)),
      key.map((name) => command('get', name)),
      key.map((name) => command('delete', name)),
    ]);
    return fc.property(commands, (list) => fc.modelRun(() => ({ model: {}, real: lru(3) }), list));
  },

  yallist(List) {
    const command = (name, act, check = () => true) => ({
      check,
      run(model, list) {
        act(list, model);
        strictEqual(list.length, [...list].length);
      },
      toString: () => name,
    });
    const usable = ({ nodes }) => nodes.filter((node) => node?.list);
    const remove = (index) => (list, model) => list.removeNode(usable(model)[index % usable(model).length]);
    const commands = fc.commands([
      small.map((value) => command(`push(${value})`, (list) => list.push(value))),
      fc.constant(command('shift()', (list) => list.shift())),
      fc.constant(command('pop()', (list) => list.pop())),
      fc.constant(command('head', (list, { nodes }) => nodes.push(list.head))),
      small.map((index) =>
        command(`removeNode(${index})`, remove(index), (model) => usable(model).length > 0),
      ),
    ]);
    return fc.property(commands, (list) =>
      fc.modelRun(() => ({ model: { nodes: [] }, real: new List() }), list),
    );
  },

  immutable(OrderedMap) {
    const command = (name, act) => ({
      check: () => true,
      run(map, box) {
        act(map, box);
        strictEqual(box.map.size, map.size);
      },
      toString: () => name,
    });
    const set = (name) => (map, box) => (map.set(name, 0), box.set(name, 0));
    const deleteAll = (keys) => (map, box) => (keys.forEach((name) => map.delete(name)), box.deleteAll(keys));
    const commands = fc.commands([
      small.map((name) => command(`set(${name})`, set(name))),
      fc.array(small).map((keys) => command(`deleteAll(${keys})`, deleteAll(keys))),
    ]);
    return fc.property(commands, (list) =>
      fc.modelRun(() => ({ model: new Map(), real: boxed(OrderedMap()) }), list),
    );
  },
};
