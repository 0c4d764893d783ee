import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assert, watch } from 'holdfast';
import { heard, here, pause } from '../../../tools/test-setup.ts';
import { explain, isTraced } from '../../core/src/index.ts';

const sum = (values) => values.reduce((all, value) => all + value, 0);
const isSound = ({ items, total, tags, byId }) =>
  total === sum(items.map(({ price }) => price)) && [...tags].every((tag) => byId.has(tag));

// Each step is a line of its own, and keeps the rule.
// prettier-ignore
const good = [
  (s, n) => { s.note = n; },
  (s, n) => { s.items[n % s.items.length].label = n; },
  (s, n) => { s.items.push({ price: 0, label: n }); },
  (s) => { s.items.reverse(); },
  (s, n) => { s.byId.set(n, n); },
  (s, n) => { s.tags.delete(n); },
  (s, n) => { s.items.push({ price: n + 1 });
    s.total += n + 1; },
  (s, n) => { s.byId.set(n, 0);
    s.tags.add(n); },
];
// prettier-ignore
const bad = [
  [here(), (s, n) => { s.items[n % s.items.length].price += 100; }],
  [here(), (s) => { s.total -= 100; }],
  [here(), (s) => { s.items.push({ price: 100 }); }],
  [here(), (s) => { s.items.splice(-1, 0, { price: 100 }); }],
  [here(), (s) => { [s.note, s.total] = [-1, s.total + 100]; }],
  [here(), (s) => { s.items.fill({ price: 100 }, -1); }],
  [here(), (s) => { s.tags.add(100); }],
  [here(), (s) => { s.byId.delete(50); }],
];

const rules = {
  'its argument': () => (shop) => isSound(shop.state),
  'a closure': (state) => () => isSound(state),
  'a method': () => (shop) => isSound(shop.get()),
  'its argument, with values in its message': () => (shop) =>
    assert(isSound(shop.state), `total ${shop.state.total}`),
};

function newShop(prices, ruleOf, inPlace = false) {
  const items = prices.map((price) => ({ price }));
  const state = { items, total: sum(prices), tags: new Set([50]), byId: new Map([[50, 0]]) };
  return watch(
    { state, get: () => state },
    { inPlace, mode: 'report', invariants: { sound: ruleOf(state) } },
  );
}

const traced = isTraced(String(good[0]));

describe.each(Object.entries(rules))('a rule that reads %s', (reads, ruleOf) => {
  // In place, only tracing sees a write.
  test.each(traced ? [false, true] : [false])(
    'one bad write among good ones is blamed, or is among the possible writes (inPlace: %s)',
    async (inPlace) => {
      const steps = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(9)), { maxLength: 12 });
      const scenario = fc.tuple(
        fc.array(fc.nat(20), { minLength: 1 }),
        steps,
        fc.constantFrom(...bad),
        fc.nat(9),
        steps,
      );
      let exact = 0;
      await fc.assert(
        fc.asyncProperty(scenario, async ([prices, before, [line, write], n, after]) => {
          heard.length = 0;
          const state = newShop(prices, ruleOf, inPlace).get();
          for (const [index, value] of before) good[index](state, value);
          write(state, n);
          for (const [index, value] of after) good[index](state, value);
          await undefined;
          expect(heard).toHaveLength(1);
          const [{ blame, location, possibleWrites }] = heard;
          if (blame) expect([blame, location.line, possibleWrites]).toEqual(['writer', line, undefined]);
          else expect(possibleWrites.map((each) => each.location.line)).toContain(line);
          exact += Number(!!blame);
        }),
        { seed: 24, numRuns: 100 },
      );
      expect(exact).toBeGreaterThan(reads.startsWith('its argument') ? 70 : 0);
    },
  );
});

test('of a pair whose second half is wrong, neither is blamed, and both are listed', async () => {
  const state = newShop([4], rules['its argument']).get();
  const line = here();
  state.items.push({ price: 5 });
  state.note = 'innocent';
  state.total -= 5;
  await pause();
  expect(heard).toMatchObject([
    {
      possibleWrites: [
        { location: { line: line + 1 }, after: { text: '{ price: 5 }' } },
        { location: { line: line + 3 }, before: 4, after: -1 },
      ],
    },
  ]);
  expect([heard[0].blame, heard[0].write]).toEqual([undefined, undefined]);
  expect(explain(heard[0])).toMatch(
    new RegExp(`possibly broken by: \\S*total, from 4 to -1, at line ${line + 3}`),
  );
});

test.each(Object.entries(rules))(
  'a loop of bad writes is blamed on its line, under a rule that reads %s',
  async (_, ruleOf) => {
    const state = newShop([1, 2, 3], ruleOf).get();
    const line = here() + 1;
    for (const item of state.items) item.price = 0;
    await pause();
    expect(heard).toMatchObject([{ blame: 'writer', location: { line } }]);
  },
);

test('a write that only changes a broken rule’s message is not blamed', async () => {
  const shop = newShop([4], rules['its argument, with values in its message']);
  const state = shop.get();
  state.items[0].price = 2;
  await pause();
  good[6](state, 1);
  await pause();
  expect(heard.map(({ message, blame }) => [message, blame])).toEqual([
    ['total 4', 'writer'],
    ['total 6', undefined],
  ]);
  expect(heard[1].note).toContain('already broken');
});

test('a harmless write is not blamed for an unseen one before it, under a rule that reads a getter', () => {
  const item = { qty: 1 };
  const target = {
    items: [item],
    note: '',
    get least() {
      return Math.min(...this.items.map(({ qty }) => qty));
    },
  };
  const cart = watch(target, { mode: 'report', invariants: { positive: ({ least }) => least > 0 } });
  new Function('item', 'item.qty = -1')(item);
  cart.note = 'hello';
  cart.items[0].qty = 1;
  const [, line] = [(cart.items[0].qty = -2), here()];
  expect(heard.map(({ write }) => write?.location.line)).toEqual([undefined, line]);
});
