import { configureStore, createAsyncThunk, createListenerMiddleware, createSlice } from '@reduxjs/toolkit';
import { createPinia, defineStore } from 'pinia';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkAll, watchStore } from 'holdfast';
import { watched as watchedRedux } from 'holdfast/redux';
import { watched } from 'holdfast/zustand';
import { createJSONStorage, devtools, persist } from 'zustand/middleware';
import { immer } from 'zustand/middleware/immer';
import { createStore } from 'zustand/vanilla';
import { heard, here, pause, thrownBy } from '../../../tools/test-setup.ts';
import { liveSubjects } from '../../core/src/index.ts';

const invariants = { positive: ({ n }) => n >= 0 };

describe('zustand', () => {
  const setLine = here() + 3;
  const body = (set) => ({
    n: 0,
    decrement: () => set((state) => void state.n--),
    rename: () => set({ name: 'new' }),
    reset: () => set({ n: 0 }),
  });
  const ordersOf = (names) =>
    names.length
      ? names.flatMap((name) =>
          ordersOf(names.filter((other) => other !== name)).map((rest) => [name, ...rest]),
        )
      : [[]];

  function create(order, saved = null, slow = false) {
    const disk = { saved };
    const storage = createJSONStorage(() => ({
      getItem: () => (slow ? Promise.resolve(disk.saved) : disk.saved),
      setItem: (_, text) => (disk.saved = text),
    }));
    const layers = {
      watched: (inner) => watched(inner, { invariants }),
      persist: (inner) => persist(inner, { name: 'key', storage }),
      devtools: (inner) => devtools(inner, { enabled: false }),
      immer,
    };
    return [createStore(order.reduceRight((inner, name) => layers[name](inner), body)), disk];
  }

  describe.each(
    ordersOf(['watched', 'persist', 'immer', 'devtools']).map((order) => [order.join(' '), order]),
  )('%s', (_, order) => {
    test('a bad update is saved, and then thrown with its action, line and changes', () => {
      const [store, disk] = create(order);
      expect(thrownBy(store.getState().decrement).violation).toMatchObject({
        blame: 'callee',
        action: 'decrement',
        location: { line: setLine },
        changes: [{ path: 'n', before: 0, after: -1 }],
      });
      expect([JSON.parse(disk.saved).state.n, heard.length]).toEqual([-1, 1]);
    });

    test.each([false, true])('a bad saved state is reported and never thrown (async: %s)', async (slow) => {
      const [store] = create(order, '{"state":{"n":-5},"version":0}', slow);
      await pause();
      store.getState().rename();
      expect([store.persist.hasHydrated(), store.getState().n, heard.map(({ blame }) => blame)]).toEqual([
        true,
        -5,
        [undefined],
      ]);
      store.getState().reset();
      expect(store.getState().decrement).toThrow('positive');
    });
  });

  test('an update that a subscriber makes is not blamed for the one that woke it', () => {
    const store = createStore(watched(() => ({ n: 0 }), { mode: 'report', invariants }));
    store.subscribe(({ seen }) => seen || store.setState({ seen: true }));
    const [, line] = [store.setState({ n: -1 }), here()];
    expect(heard).toMatchObject([{ location: { line }, changes: [{ path: 'n' }] }]);
  });

  test('immutable finds a change in place by its path, at the next update or a full check', () => {
    const store = createStore(() => ({ items: [{ qty: 1 }], tags: new Set() }));
    const stop = watchStore(store, { immutable: true });
    store.setState({ items: [...store.getState().items, { qty: 2 }] });
    store.getState().items[1].qty = 3;
    store.setState({ other: 1 });
    store.setState({ other: 2 });
    store.getState().tags.add('a');
    expect(checkAll().filter(({ rule }) => rule === 'immutable')).toHaveLength(1);
    stop();
    expect(
      heard.filter(({ rule }) => rule === 'immutable').map(({ path, location }) => [path, location]),
    ).toEqual([
      ['items[1].qty', undefined],
      ['tags.has("a")', undefined],
    ]);
  });
});

describe.each(['concat', 'prepend'])('Redux, by %s', (position) => {
  const load = createAsyncThunk('load', async () => -3);
  const slice = createSlice({
    name: 'count',
    initialState: { n: 0 },
    reducers: { decrement: (state) => void state.n-- },
    extraReducers: (cases) => cases.addCase(load.fulfilled, (state, { payload }) => void (state.n = payload)),
  });
  const logger = () => (next) => (action) => next(action);
  const middlewares = {
    none: () => [],
    default: (defaults) => defaults(),
    'own, last': (defaults) => defaults().concat(logger),
    'own, first': (defaults) => defaults().prepend(logger, createListenerMiddleware().middleware),
  };
  const create = (middleware, options = { mode: 'report' }) =>
    configureStore({
      reducer: slice.reducer,
      middleware,
      enhancers: (defaults) => defaults()[position](watchedRedux({ invariants, ...options })),
    });

  test.each(Object.entries(middlewares))(
    "the location is the user's dispatch, with middleware: %s",
    (_, middleware) => {
      const [direct, provided] = [create(middleware), create(middleware)];
      const [, first] = [direct.dispatch(slice.actions.decrement()), here()];
      // As react-redux does.
      provided.getState();
      const { dispatch } = provided;
      const [, second] = [dispatch(slice.actions.decrement()), here()];
      expect(heard).toMatchObject(
        [first, second].map((line) => ({
          action: 'count/decrement',
          blame: 'callee',
          location: { line },
          changes: [{ path: 'n' }],
        })),
      );
    },
  );

  test("a thunk's own dispatch has its line, and an action that no line made has none", async () => {
    const line = here() + 1;
    const thunk = (dispatch) => dispatch(slice.actions.decrement());
    create(middlewares['own, last']).dispatch(thunk);
    void create(middlewares['own, last']).dispatch(load());
    await pause();
    expect(heard.map(({ action, location }) => [action, location?.line])).toEqual([
      ['count/decrement', line],
      ['load/fulfilled', undefined],
    ]);
  });

  test('in throw mode it throws once every listener has heard', () => {
    const store = create(middlewares.default, {});
    const seen = [];
    store.subscribe(() => seen.push(store.getState().n));
    expect(() => store.dispatch(slice.actions.decrement())).toThrow('positive');
    expect(seen).toEqual([-1]);
  });

  test('watchStore finds the dispatch too', () => {
    const store = configureStore({ reducer: slice.reducer, middleware: middlewares['own, first'] });
    watchStore(store, { invariants });
    const [, line] = [store.dispatch(slice.actions.decrement()), here()];
    expect(heard).toMatchObject([{ location: { line } }]);
  });
});

describe('Pinia', () => {
  function create() {
    const store = defineStore('pair', {
      state: () => ({ left: 0, right: 0, list: [1, 2, 3] }),
      getters: { sum: ({ left, right }) => left + right },
      actions: {
        addLeft(n) {
          this.left += n;
        },
        async move(n) {
          this.addLeft(n);
          await pause();
          this.right -= n;
        },
      },
    })(createPinia());
    const unique = ({ list }) => new Set(list).size === list.length;
    watchStore(store, { invariants: { balanced: ({ sum }) => sum === 0, unique } });
    return store;
  }

  test('an action is named, with its line and changes, and may be half-done inside', async () => {
    const store = create();
    await store.move(2);
    const [, line] = [store.addLeft(1), here()];
    expect(heard).toMatchObject([
      {
        subject: 'pair',
        action: 'addLeft',
        blame: 'callee',
        location: { line },
        changes: [{ path: 'left', before: 2, after: 3 }],
      },
    ]);
  });

  test('a change outside an action is named by its line, and one that is made good raises nothing', async () => {
    const store = create();
    store.list.shift();
    store.left++;
    store.right--;
    await pause();
    const [, line] = [(store.left = 9), here()];
    store.list.push(7);
    await pause();
    expect(heard).toMatchObject([{ rule: 'balanced', location: { line } }]);
  });
});

describe('Pinia, with async actions', () => {
  function create(options) {
    const store = defineStore('counter', {
      state: () => ({ n: 0, user: null, rows: [] }),
      actions: {
        async load(gate) {
          await gate;
          this.user = 'ann';
        },
        async setSlowly(n) {
          await pause();
          this.n = n;
        },
        set(n) {
          this.n = n;
        },
        fill(count) {
          for (let id = 0; id < count; id++) this.rows.push({ id });
        },
      },
    })(createPinia());
    onTestFinished(watchStore(store, { invariants, ...options }));
    return store;
  }

  test('an action that was rejected for a broken rule leaves later checks on', async () => {
    const store = create({ mode: 'throw' });
    await expect(store.setSlowly(-1)).rejects.toThrow('positive');
    store.set(1);
    expect(() => store.set(-5)).toThrow('positive');
    expect(heard.map(({ action, blame }) => [action, blame])).toEqual([
      ['setSlowly', 'callee'],
      ['set', 'callee'],
    ]);
  });

  test('an action that runs beside a waiting one is blamed, if the rule stays broken', async () => {
    const store = create();
    const loading = store.load(pause());
    store.set(-1);
    await undefined;
    store.set(0);
    const [, line] = [store.set(-2), here()];
    await loading;
    expect(heard).toMatchObject([{ action: 'set', blame: 'callee', location: { line } }]);
  });

  test('actions that another calls from a callback may leave the state half-way', async () => {
    const store = create();
    await store.load(pause().then(() => (store.set(-1), store.set(0))));
    expect(heard).toEqual([]);
  });

  test('a change beside a waiting action is not laid on that action', async () => {
    const store = create();
    const loading = store.load(pause(5));
    await pause();
    const [, line] = [(store.n = -1), here()];
    await loading;
    expect(heard.map(({ action, blame, location }) => [action, blame, location.line])).toEqual([
      [undefined, undefined, line],
    ]);
  });

  test('an action that never ends does not hide a change from checkAll', async () => {
    const store = create();
    void store.load(new Promise(() => {}));
    store.n = -1;
    await pause();
    expect(checkAll().filter(({ subject }) => subject === 'counter')).toHaveLength(1);
  });

  test('a burst of changes does not make Vue go through the state for each, and is still checked', async () => {
    const store = create();
    let walks = 0;
    store.user = { get name() { return ++walks; } }; // prettier-ignore
    store.fill(2000);
    store.n = -1;
    await vi.waitFor(() => expect(heard).toMatchObject([{ rule: 'positive' }]), 20_000);
    expect(walks).toBeLessThan(50);
  });
});

test('a zustand rule may use get(), at creation too, and the update that breaks it is blamed', () => {
  const create = (items) =>
    createStore(
      watched((set, get) => ({ items, count: () => get().items.length, clear: () => set({ items: [] }) }), {
        invariants: { some: (state) => state.count() > 0 },
      }),
    );
  expect(() => create([])).toThrow('"some"');
  expect(thrownBy(create([1]).getState().clear).violation).toMatchObject({
    blame: 'callee',
    action: 'clear',
  });
});

test('a zustand rule may name the store that is being created', async () => {
  const store = createStore(
    watched(() => ({ n: 0 }), { invariants: { natural: () => store.getState().n >= 0 } }),
  );
  await pause();
  expect(heard).toEqual([]);
  expect(() => store.setState({ n: -1 })).toThrow('natural');
});

test('watchStore needs no options', () => {
  const subjects = () => liveSubjects().length;
  const before = subjects();
  const stop = watchStore(createStore(() => ({ n: 0 })));
  expect([subjects() - before, (stop(), subjects() - before)]).toEqual([1, 0]);
});

test('what is no store gets a clear error', () => {
  expect(() => watchStore({}, {})).toThrow('needs a store');
});
