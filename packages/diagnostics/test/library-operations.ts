// Seeded work for libraries from npm. `see` watches a class or an object, or leaves it alone.
import { createRequire } from 'node:module';
import * as mobx from 'mobx';
import { createPinia, defineStore } from 'pinia';
import * as vue from 'vue';

const require = createRequire(import.meta.url);

/** A copy of the library that nothing else has, since watching in place wraps its classes' methods. */
function freshCopy(name) {
  const [path, warn, error] = [require.resolve(name), console.warn, console.error];
  delete require.cache[path];
  // Yjs and three.js complain about a second copy.
  console.warn = console.error = () => {};
  try {
    return require(path);
  } finally {
    Object.assign(console, { warn, error });
  }
}

/** For each library: given `see`, a function that makes fresh objects and gives their operations and their state. */
export const libraries = {
  Yjs(see) {
    const Y = freshCopy('yjs');
    for (const type of [Y.Doc, Y.Text, Y.Map, Y.Array, Y.UndoManager]) see(type);
    return (log) => {
      const docs = [1, 2].map((clientID) => Object.assign(new Y.Doc(), { clientID }));
      const [doc, other] = docs;
      const undo = new Y.UndoManager([doc.getText('t'), doc.getMap('m')], { captureTimeout: 0 });
      doc.getText('t').observe((event) => log(event.delta, event.target === doc.getText('t')));
      const operations = [
        (a, b) => docs[b % 2].getText('t').insert(Math.min(a, docs[b % 2].getText('t').length), `${a}${b}`),
        (a) => doc.getText('t').length > a && doc.getText('t').delete(a, 1),
        (a, b) => docs[b % 2].getMap('m').set(`k${a}`, { b }),
        (a) => doc.getMap('m').set(`k${a}`, Y.Array.from([a])).length,
        (a, b) => doc.transact(() => doc.getArray('a').push([a, b])),
        () => !!undo.undo(),
        () => !!undo.redo(),
        (a) => Y.applyUpdate(docs[a % 2], Y.encodeStateAsUpdate(docs[1 - (a % 2)])),
      ];
      return [operations, () => [doc.toJSON(), other.toJSON(), Y.encodeStateAsUpdate(doc)]];
    };
  },

  Backbone(see) {
    const { Model, Collection } = freshCopy('backbone');
    [Model, Collection].forEach(see);
    const Item = Model.extend({ defaults: { n: 0 }, validate: ({ n }) => (n === 4 ? 'four' : undefined) });
    return (log) => {
      const list = new Collection([], { model: Item, comparator: 'n' });
      list.on('all', (name, model) => log(name, list.includes(model)));
      const operations = [
        (id, n) => list.add({ id, n }, { merge: true }).id,
        (id) => list.remove(id)?.id,
        (id, n) => !!list.get(id)?.set({ n }, { validate: true }),
        (id) => list.get(id)?.clone().toJSON(),
        (id, n) => list.set([{ id }, { id: n + 5 }]).length,
        (n) => list.where({ n }).map((model) => list.indexOf(model)),
        () => list.pop()?.collection,
      ];
      return [operations, () => list.toJSON()];
    };
  },

  'three.js'(see) {
    const { Object3D, Vector3, Matrix4, Quaternion } = threeCopies.pop();
    [Object3D, Vector3, Matrix4, Quaternion].forEach(see);
    return (log) => {
      const nodes = [0, 1, 2, 3, 4].map((name) => Object.assign(new Object3D(), { name }));
      for (const node of nodes) node.addEventListener('added', ({ target }) => log(nodes.indexOf(target)));
      const operations = [
        (a, b) => a < b && nodes[a].add(nodes[b]).children.length,
        (a, b) => a < b && nodes[a].attach(nodes[b]).name,
        (a) => nodes[a].removeFromParent().name,
        (a, b) => nodes[a].rotateY(b).translateX(a).position.toArray(),
        (a, b) => nodes[a].lookAt(new Vector3(b, 1, a)),
        (a) => nodes[a].clone().getWorldPosition(new Vector3()).toArray(),
      ];
      return [operations, () => nodes.map((node) => [node.parent?.name, node.matrixWorld.toArray()])];
    };
  },

  graphology(see) {
    const Graph = freshCopy('graphology');
    return (log) => {
      const graph = see(new Graph({ type: 'directed' }));
      graph.on('edgeDropped', ({ key }) => log(key));
      const operations = [
        (a, b) => graph.mergeNode(a, { b }),
        (a) => graph.dropNode(a),
        (a, b) => graph.addEdgeWithKey(`${a}-${b}`, a, b),
        (a, b) => graph.mergeEdgeWithKey(`${a}-${b}`, a, b),
        (a) => graph.updateNodeAttribute(a, 'n', (n = 0) => n + 1) === graph,
        (a) => [...graph.neighborEntries(a)],
        () => graph.copy().order,
      ];
      return [operations, () => graph.export()];
    };
  },

  'lru-cache'(see) {
    const { LRUCache } = freshCopy('lru-cache');
    see(LRUCache);
    return (log) => {
      const dispose = (...args) => log(...args);
      const cache = new LRUCache({ max: 3, dispose, memoMethod: (key) => ({ key }) });
      const operations = [
        (a, b) => cache.set(a, { b }) === cache,
        (a) => cache.get(a),
        (a) => cache.delete(a),
        (a) => cache.memo(a),
        () => cache.pop(),
        () => [cache.dispose === dispose, [...cache]],
      ];
      return [operations, () => cache.dump()];
    };
  },

  Vue: (see) => (log) => {
    const cart = see(vue.reactive(newCart()));
    const total = vue.computed(() => cart.sum());
    vue.watchEffect(() => log(total.value), { flush: 'sync' });
    vue.watchEffect(() => (log('writer'), cart.rename('first')), { flush: 'sync' });
    return cartOperations(cart);
  },

  Pinia: (see) => (log) => {
    const { rename, add, remove } = newCart();
    const store = see(
      defineStore('cart', {
        state: () => ({ name: '', items: [] }),
        getters: { total: ({ items }) => items.reduce((sum, { qty }) => sum + qty, 0) },
        actions: {
          rename,
          add,
          remove,
          sum() {
            return this.total;
          },
        },
      })(createPinia()),
    );
    vue.watchEffect(() => (log('writer'), store.rename('first')), { flush: 'sync' });
    store.$subscribe(({ type }) => log(type), { flush: 'sync' });
    const [operations] = cartOperations(store);
    return [
      [...operations, (a) => void store.$patch({ name: `${a}` })],
      () => [JSON.stringify(store.$state), store.total],
    ];
  },

  MobX: (see) => (log) => {
    const cart = see(mobx.makeAutoObservable(new (newCartClass())()));
    const plain = see(mobx.observable(newCart()));
    mobx.autorun(() => log(cart.sum(), plain.sum()));
    mobx.autorun(() => (log('writer'), cart.rename('first'), plain.rename('first')));
    const [[ours, stateOf], [theirs]] = [cart, plain].map(cartOperations);
    return [[...ours, ...theirs], () => [stateOf(), Object.keys(plain), mobx.toJS(plain.items)]];
  },
};

// three.js is an ES module only, of which a query gives a copy.
const threeCopies = await Promise.all(
  [1, 2].map((copy) =>
    import(
      /* @vite-ignore */ `${import.meta.resolve('three').replace('three.module', 'three.core')}?${copy}`
    ).finally(() => delete globalThis.__THREE__),
  ),
);

const newCartClass = () =>
  class Cart {
    name = '';
    items = [];
    rename(name) {
      this.name = name;
    }
    add(id, qty) {
      return this.items.push({ id, qty });
    }
    remove(id) {
      this.items = this.items.filter((item) => item.id !== id);
    }
    sum() {
      return this.items.reduce((sum, { qty }) => sum + qty, 0);
    }
  };

function newCart() {
  const { rename, add, remove, sum } = newCartClass().prototype;
  return { name: '', items: [], rename, add, remove, sum };
}

const cartOperations = (cart) => [
  [
    (a, b) => cart.add(a, b),
    (a) => cart.remove(a),
    (a) => cart.rename(`${a}`),
    () => cart.sum(),
    // Writes from outside, in an action since MobX asks for one.
    (a, b) => mobx.runInAction(() => cart.items[a] && (cart.items[a].qty = b)),
    (a, b) => mobx.runInAction(() => cart.items.push({ id: a, qty: b })),
  ],
  () => JSON.stringify(cart),
];
