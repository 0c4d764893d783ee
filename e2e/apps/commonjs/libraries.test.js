const { assert, watch } = require('holdfast');
const { explore } = require('holdfast/explore');
const is = require('holdfast/is');
const { holdfast } = require('holdfast/jest');
const { mountPanel } = require('holdfast/panel');
const { sqljs } = require('holdfast/sqljs');
const tieIn = require('holdfast/tie-in');

test('passes: the libraries load', async () => {
  const { knex } = tieIn(sqljs());
  expect([is.string('a'), await knex.raw('select 1 as one')]).toEqual([true, [{ one: 1 }]]);
  await knex.destroy();
  mountPanel().unmount();
  const create = () =>
    watch(
      {
        n: 0,
        add() {
          this.n++;
        },
      },
      { invariants: { small: ({ n }) => n < 2 } },
    );
  expect((await explore(create, { calls: { add: [] } })).failure.calls).toHaveLength(2);
});

test('passes: an expected violation', () => {
  holdfast.expect('Too cold');
  expect(() => assert(false, 'Too cold')).toThrow();
});

test('fails: a violation that was caught', () => {
  expect(() => assert(false, 'Caught, but seen.')).toThrow();
});
