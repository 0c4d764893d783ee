import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createIs } from 'holdfast';

// The original is the global object itself, and writes its names there.
const original = createRequire(import.meta.url)('fn-arg-validator');
const ours = createIs();

const TYPES = ['Array', 'Boolean', 'Buffer', 'Date', 'Func', 'Number', 'Object', 'String'];
const bound = fc.oneof(fc.integer({ min: -2, max: 6 }), fc.constant(2.5));
const leaf = fc.oneof(
  fc
    .constantFrom('any', ...TYPES.flatMap((type) => [type.toLowerCase(), `maybe${type}`]))
    .map((name) => (is) => is[name]),
  fc
    .tuple(
      fc.constantFrom('number', 'string'),
      fc.constantFrom('GT', 'GTE', 'LT', 'LTE', 'Between'),
      bound,
      bound,
    )
    .map(
      ([type, kind, a, b]) =>
        (is) =>
          kind === 'Between' ? is[type + kind](a, b) : is[type + kind](a),
    ),
);
const recipe = fc.oneof(
  leaf,
  fc.array(leaf, { maxLength: 3 }).map((parts) => (is) => is.oneOf(...parts.map((part) => part(is)))),
);
const text = fc
  .array(fc.constantFrom('a', 'é', 'e\u0301', '😀', '👍🏽', '👨‍👩‍👧', '🇳🇿', '❤️', '漢', '\r\n', ' '), {
    maxLength: 7,
  })
  .map((parts) => parts.join(''));
const value = fc.oneof(
  text,
  bound,
  fc.anything({ withDate: true, withBoxedValues: true, withMap: true, maxDepth: 1 }),
  fc.constantFrom(NaN, Infinity, Buffer.from('a'), () => {}, new Date(NaN), Object.create(Date.prototype)),
);

test('every check agrees with fn-arg-validator, in verdict and name', () => {
  fc.assert(
    fc.property(recipe, value, (build, given) => {
      expect([build(ours).name, build(ours)(given)]).toEqual([build(original).name, build(original)(given)]);
    }),
    { seed: 3, numRuns: 6000 },
  );
});

test('objectWithProps agrees on objects, before and after it is compiled', () => {
  const key = fc.constantFrom('a', 'b', 'a.b', 'c[0]', 'odd "key"');
  const object = fc.dictionary(
    fc.constantFrom('a', 'b', 'c', 'a.b', 'odd "key"'),
    fc.oneof(value, fc.record({ b: value })),
  );
  fc.assert(
    fc.property(
      fc.dictionary(key, recipe),
      fc.array(fc.option(object), { minLength: 5 }),
      (props, objects) => {
        const [mine, theirs] = [ours, original].map((is) =>
          is.objectWithProps(
            Object.fromEntries(Object.entries(props).map(([name, build]) => [name, build(is)])),
          ),
        );
        expect(objects.map((item) => mine(item))).toEqual(objects.map((item) => theirs(item)));
        for (let use = 0; use < 250; use++) mine({});
        expect(objects.map((item) => mine(item))).toEqual(objects.map((item) => theirs(item)));
      },
    ),
    { seed: 4, numRuns: 400 },
  );
});

test('valid gives the same result and the same first lines', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(recipe, fc.jsonValue({ maxDepth: 2 })), { maxLength: 4 }), (pairs) => {
      const args = pairs.map(([, given]) => (typeof given === 'string' ? [given] : given));
      const [mine, theirs] = [ours, original].map((is) => {
        const lines = [];
        const keep = (message) => lines.push(message.split('\n')[0]);
        is.config = { logLevel: 'DEBUG', log: { warn: keep, debug: keep } };
        return [is.valid(...pairs.map(([build]) => build(is)), args), lines];
      });
      expect(mine).toEqual(theirs);
    }),
    { seed: 5, numRuns: 500 },
  );
});
