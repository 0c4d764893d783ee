// Traced code beside Istanbul's instrumentation and untraced code. What is watched first stays watched, so the order matters.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createImmutableStateInvariantMiddleware } from '@reduxjs/toolkit';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { createStore } from 'zustand/vanilla';
import { onViolation, raw, watch, watchStore } from 'holdfast';
import 'holdfast/internal/trace';
import { traceFile } from '../dist/trace/src/index.js';
import { LIBRARIES, libraryWork } from './library-work.js';
import { race, ratio, timed, verdict } from './measure.js';

const TRANSFORMS = {
  untraced: (code) => code,
  traced: (code, file) => traceFile(code, { file, loadRuntime: false, warn: console.warn })?.code ?? code,
  Istanbul: (code, file) =>
    createInstrumenter({ produceSourceMap: true, esModules: false, autoWrap: true }).instrumentSync(
      code,
      file,
    ),
};

const LOOPS = {
  particles: `
    const items = Array.from({ length: 1000 }, (_, i) => ({ x: i, y: 0, dx: 1, dy: i % 7 }));
    for (let step = 0; step < 1000; step++)
      for (const item of items) {
        item.x += item.dx;
        item.y += item.dy;
        if (item.x > 1000) item.dx = -item.dx;
      }
    return items[500].x + items[999].y;`,
  collections: `
    const state = { counts: new Map(), queue: [], total: 0 };
    for (let i = 0; i < 500000; i++) {
      state.counts.set(i & 255, (state.counts.get(i & 255) ?? 0) + 1);
      state.queue.push(i);
      if (state.queue.length > 50) state.total += state.queue.pop();
    }
    return state.total;`,
};

const compile = (transform, name, body) =>
  new Function(`${transform(`function work() {${body}}`, `${name}.js`)}\nreturn work;`)();
const versions = (make) =>
  Object.fromEntries(Object.entries(TRANSFORMS).map(([name, transform]) => [name, make(transform)]));

const workloads = [
  ...LIBRARIES.map((name) => [name, versions((transform) => libraryWork(name, transform))]),
  ...Object.entries(LOOPS).map(([name, body]) => [
    `a loop over ${name}`,
    versions((transform) => compile(transform, name, body)),
  ]),
];

async function compareAll(situation, atMost) {
  for (const [name, works] of workloads) {
    const finish = (output) => JSON.stringify(output).length;
    const contenders = Object.entries(works).map(([version, work]) => [version, timed(work, { finish })]);
    const times = await race(`${name}, ${situation}`, 'ms', Object.fromEntries(contenders), 21, 10);
    ratio('traced / untraced', times.traced, times.untraced, { atMost });
    ratio('Istanbul / traced', times.Istanbul, times.traced);
  }
}

await compareAll('nothing watched', 1.1);
const other = watch(
  { items: Array.from({ length: 1000 }, (_, id) => ({ id })) },
  { invariants: { holds: () => true } },
);
await compareAll('another object watched');

const large = createRequire(import.meta.url)
  .resolve('react-dom/client')
  .replace('client.js', 'cjs/react-dom-client.development.js');
const source = readFileSync(large, 'utf8');
const transforming = (name) => timed(() => TRANSFORMS[name](source, large).length > source.length);
const transforms = await race(
  `Transforming React DOM, ${Math.round(source.length / 1000)} kB, with a source map`,
  'ms',
  { traced: transforming('traced'), Istanbul: transforming('Istanbul') },
  5,
);
ratio('Istanbul / traced', transforms.Istanbul, transforms.traced, { atLeast: 3 });

function updating(guard) {
  const entity = (id) => [`e${id}`, { id, title: `Task ${id}`, done: false, tags: ['a'] }];
  const store = createStore(() => ({
    entities: Object.fromEntries(Array.from({ length: 10_000 }, (_, id) => entity(id))),
  }));
  const update = guard(store, (id) =>
    store.setState(({ entities }) => ({ entities: { ...entities, [id]: { ...entities[id], done: true } } })),
  );
  return timed((_, round) => {
    for (let step = 0; step < 5; step++) update(`e${round * 5 + step}`);
  });
}
const updates = await race(
  'Five updates of a store with 10,000 unfrozen entities',
  'ms',
  {
    unchecked: updating((_, update) => update),
    'immutable: true': updating((store, update) => (watchStore(store, { immutable: true }), update)),
    "Redux Toolkit's middleware": updating((store, update) => {
      const middleware = createImmutableStateInvariantMiddleware({ warnAfter: Infinity });
      const dispatch = middleware(store)(({ type }) => update(type));
      return (type) => dispatch({ type });
    }),
  },
  15,
  3,
);
const added = (name) => updates[name].map((time, round) => time - updates.unchecked[round]);
ratio(
  'what immutable adds / what the middleware adds',
  added('immutable: true'),
  added("Redux Toolkit's middleware"),
  { atMost: 0.1 },
);

console.log('\nTen million writes to watched state, with a listener');
onViolation(() => {});
const writeMillion = compile(
  TRANSFORMS.traced,
  'writes',
  'const [items] = arguments; for (let i = 0; i < 1e6; i++) items[i % items.length].id = i;',
);
const heaps = [];
const start = performance.now();
for (let million = 0; million < 10; million++) {
  writeMillion(raw(other).items);
  globalThis.gc();
  heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
}
verdict(
  'the heap after each million',
  `${heaps.map((size) => size.toFixed(1)).join(', ')} MB`,
  heaps.at(-1) < heaps[1] + 1,
);
verdict('one write', `${((performance.now() - start) / 1e4).toFixed(2)} µs`);
