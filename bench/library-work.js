// Real work for four libraries from npm, on copies whose code has gone through a given transform.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';

const require = createRequire(import.meta.url);

/** Loads a CommonJS package, and all that it requires, afresh. */
function loadThrough(transform) {
  const loaded = new Map();
  function load(path) {
    if (loaded.has(path)) return loaded.get(path).exports;
    const module = { exports: {} };
    loaded.set(path, module);
    const { resolve } = createRequire(path);
    const requireFrom = (name) => (/\.c?js$/.test(resolve(name)) ? load(resolve(name)) : require(name));
    const code = transform(readFileSync(path, 'utf8'), path);
    // Each copy of Yjs would complain of the one before.
    delete globalThis['__ $YJS$ __'];
    compileFunction(code, ['module', 'exports', 'require'], { filename: path })(
      module,
      module.exports,
      requireFrom,
    );
    return module.exports;
  }
  return (name) => load(require.resolve(name));
}

const records = Array.from({ length: 3000 }, (_, id) => ({
  id,
  group: `g${(id * 7) % 31}`,
  tags: [id % 3, id % 5],
  place: { x: (id * 13) % 101, y: id % 17 },
}));

const WORK = {
  lodash(load) {
    const _ = load('lodash');
    return () => {
      const groups = _.groupBy(_.orderBy(_.cloneDeep(records), ['place.x', 'id']), 'group');
      const merged = _.merge(
        {},
        _.keyBy(records, 'id'),
        _.mapValues(groups, (list) => _.uniq(_.flatMap(list, 'tags'))),
      );
      return JSON.stringify([
        merged,
        _.isEqual(records, _.cloneDeep(records)),
        _.template('<%= n %>!')({ n: 1 }),
      ]);
    };
  },

  acorn(load) {
    const { parse } = load('acorn');
    const source = readFileSync(require.resolve('acorn'), 'utf8');
    return () => parse(source, { ecmaVersion: 'latest' });
  },

  Yjs(load) {
    const Y = load('yjs');
    return () => {
      const docs = [1, 2].map((clientID) => Object.assign(new Y.Doc(), { clientID }));
      for (let step = 0; step < 2000; step++) {
        const [doc, other] = step % 2 ? docs : docs.toReversed();
        const text = doc.getText();
        text.insert((step * 31) % (text.length + 1), `w${step}`);
        if (step % 5 === 0) text.delete(step % text.length, 1);
        doc.getMap('m').set(`k${step % 50}`, step);
        if (step % 99 === 0) Y.applyUpdate(other, Y.encodeStateAsUpdate(doc, Y.encodeStateVector(other)));
      }
      return docs.map((doc) => [doc.getText().toString(), [...Y.encodeStateAsUpdate(doc)].join()]);
    };
  },

  'React DOM'(load) {
    const { createElement: h, useMemo, useState } = load('react');
    const { renderToString } = load('react-dom/server');
    function Row({ record }) {
      const [label] = useState(record.group);
      const tags = useMemo(() => record.tags.map((tag, key) => h('i', { key }, tag)), [record]);
      return h(
        'tr',
        { className: label, style: { top: record.place.y } },
        h('td', null, record.id),
        h('td', null, tags),
      );
    }
    const rows = records.slice(0, 1000);
    return () =>
      renderToString(
        h(
          'table',
          null,
          h(
            'tbody',
            null,
            rows.map((record) => h(Row, { key: record.id, record })),
          ),
        ),
      );
  },
};

export const LIBRARIES = Object.keys(WORK);

/** The function that does one library's work, and gives its output. `onLoad` gets the library first. */
export function libraryWork(name, transform, onLoad = () => {}) {
  const load = loadThrough(transform);
  return WORK[name]((id) => (onLoad(load(id)), load(id)));
}
