import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createStore } from 'zustand/vanilla';
import { checkAll, onViolation, raw, track, watch, watchStore } from 'holdfast';
import { explore } from 'holdfast/explore';
import { inferReferences } from 'holdfast/infer';
import { watched } from 'holdfast/zustand';
import { heard, here, takeWarnings, thrownBy } from '../../../tools/test-setup.ts';
import { createLocalInspector } from '../../feed/src/index.ts';

function messagesOf(state, references) {
  watch(state, { references, mode: 'report' });
  return heard.splice(0).map(({ message }) => message);
}

test.each([
  [
    { tasks: { 1: {} }, pinned: [1, '1', 2, null] },
    { 'pinned.*': 'tasks' },
    ['pinned[2] is 2, which is not in tasks.'],
  ],
  [
    { tasks: [{ id: 1 }], open: '1' },
    { open: 'tasks' },
    ['open is "1", which is not in tasks. It has the number 1, and this is a string.'],
  ],
  [
    { tags: new Set(['a']), posts: new Map([[7, { tags: new Set(['a', 'b']) }]]) },
    { 'posts.*.tags.*': 'tags' },
    ['posts.get(7).tags.has("b") is "b", which is not in tags.'],
  ],
  [
    { users: [{ login: 'x' }, { login: 'x' }], tasks: [{ owner: 'x' }, {}] },
    { 'tasks.*.owner': { to: 'users', key: 'login', required: true } },
    [
      'tasks[1].owner is undefined, but it is required to refer to users.',
      'The id "x" is in users more than once: users[0], users[1].',
    ],
  ],
  [
    new Map([
      [1, { up: 3 }],
      [2, { up: 1 }],
      [3, { up: 2 }],
      [4, { up: 3 }],
    ]),
    { '*.up': { to: '', acyclic: true } },
    ['*.up forms a cycle: 1 → 3 → 2 → 1.'],
  ],
  [
    { sessions: {}, token: 'hunter2' },
    { token: 'sessions' },
    ['token is [masked], which is not in sessions.'],
  ],
])('case %#', (state, references, expected) => expect(messagesOf(state, references)).toEqual(expected));

test.each([
  [[], 'must be a record'],
  [{ 'a..b': 'c' }, 'empty step'],
  [{ a: 'b.*' }, 'one collection'],
  [{ a: { key: 'id' } }, 'needs the path of its target'],
  [{ a: { to: 'b', requierd: true } }, 'unknown option "requierd"'],
  [{ 'a.*.up': { to: 'b', acyclic: true } }, 'only if it starts in its own target'],
])('%j is refused', (references, problem) => expect(() => watch({}, { references })).toThrow(problem));

test('a path that matches nothing gets a warning, once the state can tell', () => {
  const board = watch({ tasks: [], users: {} }, { name: 'board', references: { 'tasks.*.ownerID': 'user' } });
  expect(takeWarnings()).toEqual([
    expect.stringContaining(`'user' of board matches nothing: the state has no "user"`),
  ]);
  board.tasks = [{ id: 1, ownerId: 2 }];
  board.tasks = [{ id: 2, ownerId: 2 }];
  expect(takeWarnings()).toEqual([expect.stringContaining(`'tasks.*' has no "ownerID", only id, ownerId`)]);
});

describe.each([
  ['plain', (state) => state],
  ['tracked', track],
])('%s state', (_, prepare) => {
  test('each broken reference has its own blame and recovery, and moving one is no news', async () => {
    const state = prepare({ tasks: { a: {}, b: {}, c: {} }, pinned: ['c', 'a', 'b'] });
    const board = watch(
      { remove: (id) => delete state.tasks[id], pins: () => state.pinned },
      { state: () => state, references: { 'pinned.*': 'tasks' }, mode: 'report' },
    );
    const recovered = [];
    onTestFinished(
      onViolation(
        () => {},
        ({ path }) => recovered.push(path),
      ),
    );
    const lines = [(board.remove('a'), here())];
    lines.push((board.remove('b'), here()));
    lines.push((board.pins().push('z'), here()));
    await Promise.resolve();
    board.pins().shift();
    await Promise.resolve();
    expect(heard.map(({ kind, path, blame, location }) => [kind, path, blame, location.line])).toEqual([
      ['invariant', 'pinned[1]', 'callee', lines[0]],
      ['invariant', 'pinned[2]', 'callee', lines[1]],
      ['invariant', 'pinned[3]', 'writer', lines[2]],
    ]);
    board.pins().splice(1, 1);
    await Promise.resolve();
    expect([
      recovered,
      heard.length,
      checkAll().filter(({ subjectId }) => subjectId === heard[0].subjectId).length,
    ]).toEqual([['pinned[2]'], 3, 2]);
  });
});

test('it throws in throw mode, with nobody listening too, and explore finds it', async () => {
  const create = () => {
    const state = { items: new Map(), selected: null };
    const methods = {
      add: (id) => void state.items.set(id, {}),
      select: (id) => void (state.items.has(id) && (state.selected = id)),
      remove: (id) => void state.items.delete(id),
    };
    return watch(methods, { state: () => state, references: { selected: 'items' } });
  };
  const list = create();
  for (let round = 0; round < 1000; round++) list.add(round);
  list.select(1);
  expect(thrownBy(() => list.remove(1)).violation).toMatchObject({
    rule: 'selected → items',
    path: 'selected',
  });
  const id = fc.integer({ min: 1, max: 3 });
  const result = await explore(create, { calls: { add: [id], select: [id], remove: [id] }, seed: 1 });
  expect([result.ok, result.failure.calls.length]).toEqual([false, 3]);
});

test("a store's action is blamed, and a change in place is found by the full check", () => {
  const tasks = Object.fromEntries(Array.from({ length: 200 }, (_, id) => [id, { parentId: null }]));
  const store = createStore(
    watched(
      (set) => ({
        tasks,
        orphan: (id) => set((state) => ({ tasks: { ...state.tasks, [id]: { parentId: 'x' } } })),
      }),
      {
        references: { 'tasks.*.parentId': 'tasks' },
        mode: 'report',
      },
    ),
  );
  store.getState().orphan(5);
  store.getState().orphan(6);
  store.getState().tasks[7].parentId = 'y';
  checkAll();
  expect(heard.map(({ path, action, blame }) => [path, action, blame])).toEqual([
    ['tasks[5].parentId', 'orphan', 'callee'],
    ['tasks[6].parentId', 'orphan', 'callee'],
    ['tasks[7].parentId', undefined, undefined],
  ]);
});

test('after seeded random changes, incremental checks agree with a plain scan', () => {
  const references = { 'items.*.next': { to: 'items', acyclic: true }, 'items.*.owner': 'users' };
  const id = fc.integer({ min: 100, max: 112 });
  const steps = fc.array(fc.tuple(fc.integer({ min: 0, max: 4 }), id, id), { minLength: 30, maxLength: 30 });
  const change = ({ items, users }, [kind, a, b], put) => {
    const at = items.findIndex((item) => item.id === a);
    if (kind === 0 && at < 0) items.splice(b % 2 ? 0 : items.length, 0, { id: a, next: null, owner: b });
    if (kind === 1 && at >= 0) items.splice(at, 1);
    if (kind === 2 && at >= 0) put(items, at, { next: b });
    if (kind >= 3) users[kind === 3 ? 'set' : 'delete'](a, {});
  };
  function faultsIn({ items, users }) {
    const byId = new Map(items.map((item) => [item.id, item]));
    const isLowestOfCycle = ({ id: start, next }) => {
      for (let hops = 0; hops < 20 && next > start; hops++) next = byId.get(next)?.next;
      return next === start;
    };
    const dangling = items.filter(({ next }) => next !== null && !byId.has(next));
    return (
      dangling.length +
      items.filter(({ owner }) => !users.has(owner)).length +
      items.filter(isLowestOfCycle).length
    );
  }
  const initial = () => ({
    items: Array.from({ length: 110 }, (_, index) => ({ id: index, next: null, owner: 0 })),
    users: new Map(Array.from({ length: 110 }, (_, index) => [index, {}])),
  });
  const standing = new Map();
  onTestFinished(
    onViolation(
      (each) => standing.set(each.id, each.subject),
      (each) => standing.delete(each.id),
    ),
  );
  const countOf = (name) => [...standing.values()].filter((subject) => subject === name).length;
  for (const run of fc.sample(steps, { seed: 17, numRuns: 25 })) {
    standing.clear();
    const store = createStore(initial);
    const stop = watchStore(store, { name: 'store', references });
    const tracked = track(initial());
    const apply = (step) => change(tracked, step, (list, at, fields) => Object.assign(list[at], fields));
    const object = watch({ apply }, { name: 'tracked', state: () => tracked, references, mode: 'report' });
    for (const step of run) {
      const next = { items: [...store.getState().items], users: new Map(store.getState().users) };
      change(next, step, (list, at, fields) => (list[at] = { ...list[at], ...fields }));
      store.setState(next);
      object.apply(step);
      expect([countOf('store'), countOf('tracked')]).toEqual([faultsIn(next), faultsIn(next)]);
    }
    stop();
  }
});

test('on tracked state a check reads only what changed, and the full check reads all', () => {
  const items = track(new Map(Array.from({ length: 500 }, (_, id) => [id, { parentId: 0 }])));
  const move = (id, to) => void (items.get(id).parentId = to);
  const tree = watch({ move }, { state: () => items, references: { '*.parentId': '' }, mode: 'report' });
  raw(items).get(9).parentId = -1;
  tree.move(7, 3);
  expect(heard).toEqual([]);
  checkAll();
  expect(heard).toMatchObject([
    { path: 'get(9).parentId', note: expect.stringContaining('Only the full check') },
  ]);
});

test.each([
  [
    {
      users: { ids: [1, 2], entities: { 1: { id: 1 }, 2: { id: 2 } } },
      tasks: [
        { id: 1, ownerId: 2, parentId: null, priority: 1, tagIds: ['a1'] },
        { id: 2, ownerId: 1, parentId: 1, priority: 2, tagIds: [] },
        { id: 3, ownerId: 2, parentId: 9, priority: 1, tagIds: ['a1'] },
        { id: 4, ownerId: 2, parentId: 1, priority: 1, tagIds: [] },
      ],
      tags: [{ slug: 'a1' }],
      selectedTaskId: 3,
      page: 1,
    },
    {
      'users.ids.*': 'users.entities',
      'tasks.*.ownerId': 'users.entities',
      'tasks.*.parentId': 'tasks',
      'tasks.*.tagIds.*': { to: 'tags', key: 'slug' },
      selectedTaskId: 'tasks',
    },
  ],
  [
    { tasks: { t1: { title: 'a' }, t3: { title: 'b' } }, pinned: ['t1', 't2'], filter: 'all' },
    { 'pinned.*': 'tasks' },
  ],
  [{ todos: [{ id: 1 }, { id: 2 }, { id: 3 }], pinned: [3, 1], scores: [1, 2] }, { 'pinned.*': 'todos' }],
  [
    new Map([
      [1, { id: 1, parentId: null, children: new Set([2]) }],
      [2, { id: 2, parentId: 1, children: new Set() }],
    ]),
    { '*.parentId': '', '*.children.*': '' },
  ],
  [
    {
      rows: [
        { id: 1, count: 2 },
        { id: 2, count: 1 },
      ],
      size: 2,
    },
    {},
  ],
  [
    {
      users: { ann: { name: 'A' }, bob: { name: 'B' } },
      columns: { todo: { ownerId: 'ann' }, done: { ownerId: 'bob' } },
      columnOrder: ['todo', 'done'],
      theme: 'todo',
    },
    { 'columns.*.ownerId': 'users', 'columnOrder.*': 'columns' },
  ],
  [null, {}],
])('inferReferences, case %#', (state, expected) => expect(inferReferences(state)).toEqual(expected));

test('the panel gets a graph from references, and guesses for an object with no rule', async () => {
  const inspector = createLocalInspector();
  const infoOf = async (name) => (await inspector.subjects()).find((subject) => subject.name === name);
  const state = () => ({ tasks: [{ id: 1, title: 'One' }, { id: 2 }], pinned: [1, 2] });
  const ruled = watch(state(), { name: 'ruled', references: { 'pinned.*': 'tasks' }, mode: 'report' });
  const bare = watch(state(), { name: 'bare' });
  await expect
    .poll(() => infoOf('bare'))
    .toMatchObject({ hasGraph: true, guesses: [{ path: 'pinned.*', brokenCount: 0 }] });
  ruled.tasks = ruled.tasks.slice(0, 1);
  bare.tasks = [];
  const { nodes, edges } = await inspector.graph((await infoOf('ruled')).id, {});
  expect(nodes.map(({ title, ghost }) => [title, !!ghost])).toEqual([
    ['One', false],
    ['pinned', false],
    ['missing', true],
  ]);
  expect(edges.map(({ broken }) => !!broken)).toEqual([false, true]);
  await expect.poll(() => infoOf('bare')).toMatchObject({ guesses: [{ brokenCount: 2, heldEarlier: true }] });
  expect((await inspector.schema((await infoOf('bare')).id, true)).links).toMatchObject([
    { inferred: true, count: 2 },
  ]);
  expect(heard.map(({ subject }) => subject)).toEqual(['ruled']);
});
