// Random programs that write in every way, to a world that logs whatever can be seen of that.
import fc from 'fast-check';

const WORLD = `
const log = [];
const note = (name, value) => (log.push(name), value);
const spy = (target, name) => new Proxy(target, new Proxy({}, {
  get: (_, trap) => (object, key, ...rest) => note(name + ' ' + trap + ' ' + String(key), Reflect[trap](object, key, ...rest)),
}));
const s = {
  n: 1, text: 'a', list: [3, 1, 2], queue: [{ n: 1, run() { return 1; } }], map: new Map([[1, { n: 1, list: [] }]]),
  set: new Set([1]), date: new Date(0), inner: { n: 2, list: [1], inner: { n: 3 } },
  frozen: Object.freeze({ n: 1, list: Object.freeze([1]) }), proxy: spy({ n: 1, list: [1] }, 'proxy'), proxyList: spy([1], 'list'),
  fake: { push: (...args) => note('fake push', args.length), pop() { return note('fake pop', arguments.length); }, sort: 5 },
  get got() { return note('get got', this.inner); }, set got(value) { note('set got'); },
};
const key = { toString: () => note('key', 'n') };
const list = s.list, inner = s.inner;
const id = (value) => note('id', value);
let v = 0, u = s.inner, i = 0;
class Base { n = 0; set tap(value) { note('tap'); } push(value) { return note('base push', value); } }
`;

const oneOf = (...texts) => fc.constantFrom(...texts);
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const weighted = (weight, arbitrary) => ({ weight, arbitrary });

const METHODS = [
  'push',
  'pop',
  'shift',
  'unshift',
  'splice',
  'sort',
  'reverse',
  'fill',
  'copyWithin',
  'set',
  'add',
  'delete',
  'clear',
  'setTime',
];

const { statement } = fc.letrec((tie) => {
  const deep = (...choices) => fc.oneof({ maxDepth: 3, depthIdentifier: 'program' }, ...choices);
  const args = fc
    .array(fc.oneof(weighted(6, tie('value')), join('...', tie('object'))), { maxLength: 3 })
    .map((list) => list.join(', '));
  return {
    object: deep(
      weighted(
        6,
        oneOf(
          's',
          'u',
          'list',
          'inner',
          'this',
          'this.#own',
          'this.#got',
          's.list',
          's.queue',
          's.map',
          's.set',
          's.date',
          's.inner',
          's.inner.list',
          's.frozen',
          's.frozen.list',
          's.proxy',
          's.proxy.list',
          's.proxyList',
          's.fake',
          's.got',
          's.got.list',
          's.none',
          's["list"]',
          'id(s).list',
          's.map.get(1).list',
          's.map.get(i)',
          'undeclared',
          's\n  .inner // why\n  .list',
        ),
      ),
      join('id(', tie('object'), ')'),
      join('(', tie('write'), ')'),
      join('(await ', tie('object'), ')'),
      join('(s.none || ', tie('object'), ')'),
    ),
    target: deep(
      oneOf('v', 'u', 'i', 'this.#n', 'this.#got', 'super.tap', 'super.n', 'super[id("n")]'),
      weighted(
        4,
        join(
          tie('object'),
          oneOf('.n', '.got', '.list', '.length', '.fresh', '[i]', '[key]', '[0]', '[i++]', '["text"]'),
        ),
      ),
      join(tie('object'), '[', tie('value'), ']'),
    ),
    value: deep(
      weighted(
        4,
        oneOf(
          '0',
          '1',
          '2',
          'v',
          'i',
          'null',
          '"n"',
          '{ n: 5 }',
          '[7]',
          's.got',
          'id(1)',
          'function () {}',
          '() => 1',
          'class {}',
          '(u = s, 1)',
        ),
      ),
      tie('object'),
      weighted(2, join('(', tie('write'), ')')),
      join('await ', tie('object')),
      join('(yield ', tie('value'), ')'),
    ),
    call: fc.oneof(
      weighted(8, join(tie('object'), oneOf('.', '.', '.', '?.', '\n.'), oneOf(...METHODS), '(', args, ')')),
      join(
        tie('object'),
        oneOf('?.list.', '?.inner?.list.', '?.["list"].'),
        oneOf(...METHODS),
        '(',
        args,
        ')',
      ),
      join('super.push(', args, ')'),
      join(
        oneOf(
          'Object.assign',
          'Reflect.set',
          'Reflect.deleteProperty',
          'Array.prototype.push.call',
          '[].push.apply',
        ),
        '(',
        tie('object'),
        ', ',
        args,
        ')',
      ),
      join(
        'Object.defineProperty(',
        tie('object'),
        ', "n", { value: ',
        tie('value'),
        ', configurable: true })',
      ),
    ),
    write: deep(
      weighted(
        3,
        join(tie('target'), oneOf(' = ', ' = ', ' += ', ' ||= ', ' &&= ', ' ??= ', ' **=\n'), tie('value')),
      ),
      weighted(4, tie('call')),
      join(tie('target'), oneOf('++', '--')),
      join('++', tie('target')),
      join('delete ', tie('object'), oneOf('.n', '[key]', '?.n', '[0]')),
      join('[', tie('target'), ', ', tie('target'), ' = ', tie('value'), '] = ', tie('object')),
      join('({ n: ', tie('target'), ', ...', tie('target'), ' } = ', tie('object'), ')'),
    ),
    statement: fc.oneof(
      weighted(4, join(tie('write'), oneOf(';', '\n;', '\nid(0)'))),
      weighted(4, join('show(', tie('write'), ');')),
      join('show((', tie('write'), ')', oneOf('.run()', '()', '.name', '?.n', ' / 2'), ');'),
      join(
        'show(s.',
        oneOf('queue', 'inner.list', 'fake', 'none'),
        '.',
        oneOf('pop', 'shift'),
        '()',
        oneOf('.run()', '?.run()', '.nothing()'),
        ');',
      ),
      join('{ const { n } = ', tie('call'), '; show(n); }'),
      join('for (', oneOf('s.n', 's.inner.n', 'v', 's.got.n'), ' of [8, 9]) ', tie('write'), ';'),
      join(
        'for (const item of ',
        oneOf('s.list.splice(0, 1)', 's.fake.sort()', 'list.pop()', 's.list.pop()'),
        ') show(item);',
      ),
      oneOf(
        'show(((a = s.n++, b = () => a++) => [b(), a])());',
        'show(new (class { a = s.list.push(1); static b = (v += 2); static { s.n *= 2 } })().a);',
        's.n++\n(show)(1)',
        'u.f = () => {}\n[1].forEach(show)',
        'show(1 /s.n++)',
        'show((() => v = () => {})().name, (s.f = function () {}).name);',
      ),
    ),
  };
});

/** The text of a function that makes the world, and gives it with the function that runs the statements. */
export const program = fc.array(statement, { minLength: 1, maxLength: 6 }).map(
  (statements) => `(function () {${WORLD}
class Main extends Base {
  #n = 0; #own = [1];
  get #got() { return note('private get', s.list); }
  set #got(value) { note('private set'); }
  async *run(show) {
${statements.map((text) => `try {\n${text}\n} catch (error) { show(error.name + ': ' + error.message); }`).join('\n')}
    show(this.#n, this.#own, v, i, u);
  }
}
return { s, log, main: new Main() };
})`,
);
