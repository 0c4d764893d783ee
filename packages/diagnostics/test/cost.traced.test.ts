// Costs are counted here, in reads and runs. Their times are in bench/.
import { expect, onTestFinished, test, vi } from 'vitest';
import { each, track, watch } from 'holdfast';
import { heard, here, pause } from '../../../tools/test-setup.ts';

/** How many properties the engine looks at, by their descriptors, during `work`. */
function looksDuring(work) {
  const [reflect, object] = [Reflect.getOwnPropertyDescriptor, Object.getOwnPropertyDescriptor];
  let looks = 0;
  Reflect.getOwnPropertyDescriptor = (owner, key) => (looks++, reflect(owner, key));
  Object.getOwnPropertyDescriptor = (owner, key) => (looks++, object(owner, key));
  try {
    work();
  } finally {
    [Reflect.getOwnPropertyDescriptor, Object.getOwnPropertyDescriptor] = [reflect, object];
  }
  return looks;
}

const fine = { inPlace: true, invariants: { fine: () => true } };

test.each([
  ['length--', (list) => list.length--],
  ['splice(-1, 1)', (list) => list.splice(-1, 1)],
  ['splice(-2)', (list) => list.splice(-2)],
  ['fill(1, 5, 6)', (list) => list.fill(1, 5, 6)],
  ['unshift(...items)', (list) => list.unshift(...[1])],
])('%s costs the same on a long array', (_, change) => {
  const stack = watch({ items: Array.from({ length: 5000 }, () => 0) }, fine);
  expect(looksDuring(() => Array.from({ length: 10 }, () => change(stack.items)))).toBeLessThan(2000);
});

test.each([
  [
    'in place',
    (state) => watch(state, { inPlace: true, mode: 'report', invariants: { none: (s) => !s.byId.length } }),
  ],
  ['a stand-in', (state) => watch(state, { mode: 'report', invariants: { none: (s) => !s.byId.length } })],
  [
    'tracked',
    (state) =>
      watch(track(state), { mode: 'report', invariants: { none: each(track(state.byId), () => false) } }),
  ],
])('a write far past the end of an array is one write: %s', async (_, see) => {
  const users = see({ byId: [] });
  const [, line] = [(users.byId[583_231_907] = 'Ada'), here()];
  await pause();
  users.byId.length = 0;
  await pause();
  expect(heard).toMatchObject([{ location: { line }, write: { path: 'byId[583231907]', after: 'Ada' } }]);
});

test('an instance that joins a shared list does not go through it', async () => {
  class Sprite {
    join(scene) {
      scene.push({ sprite: this });
    }
  }
  watch(Sprite, fine);
  const scene = [];
  const join = () => new Sprite().join(scene);
  for (let count = 0; count < 20; count++) join();
  scene.push(...Array.from({ length: 5000 }, () => 0));
  await pause();
  expect(looksDuring(join)).toBeLessThan(500);
});

test('a burst of calls on a widely shared child does not check every owner each time, and loses no failure', async () => {
  onTestFinished(vi.spyOn(performance, 'now').mockReturnValue(0).mockRestore);
  const currency = { digits: 2, symbols: { short: '€' }, format() {} };
  const rule = vi.fn((order) => order.currency.digits >= 0 && order.currency.symbols.short !== '');
  const orders = Array.from({ length: 100 }, () =>
    watch({ currency }, { mode: 'report', invariants: { rule } }),
  );
  const shared = orders.map((order) => order.currency)[0];
  rule.mockClear();
  for (let count = 0; count < 100; count++) shared.format();
  expect(rule.mock.calls.length).toBeLessThan(2000);
  Reflect.apply(Reflect.set, undefined, [shared.symbols, 'short', '']);
  await vi.waitFor(() => expect(heard).toHaveLength(100), 20_000);
});

test('an object with too many writes is still checked, and its violation says that some were not recorded', async () => {
  onTestFinished(vi.spyOn(performance, 'now').mockReturnValue(0).mockRestore);
  const grid = watch(
    { cells: new Array(100).fill(0) },
    { inPlace: true, invariants: { natural: (g) => g.cells.every((n) => n >= 0) } },
  );
  const other = watch({ n: 0 }, { inPlace: true, invariants: { natural: ({ n }) => n >= 0 } });
  for (let count = 0; count < 8000; count++) grid.cells[count % 100] = count;
  grid.cells[0] = -1;
  const [, line] = [(other.n = -1), here()];
  await pause();
  expect(heard.map(({ blame, note }) => [blame, note])).toEqual([
    [undefined, expect.stringContaining('not recorded')],
    ['writer', undefined],
  ]);
  expect(heard[1].location.line).toBe(line);
});

test('while all recording is paused calls are still blamed, and afterwards new state is followed again', async () => {
  class Particle {
    x = 0;
    trail = [];
    move(step) {
      this.x += step;
    }
  }
  const invariants = { natural: ({ x, trail }) => x >= 0 && trail.every(({ at }) => at >= 0) };
  watch(Particle, { inPlace: true, mode: 'report', invariants });
  const particles = Array.from({ length: 20 }, () => new Particle());
  for (let count = 0; count < 20_000; count++) particles[count % 20].move(1);
  const [, line] = [particles[0].move(-5000), here()];
  particles[1].x = -1;
  const late = new Particle();
  late.trail.push({ at: 1 });
  await pause();
  const paused = expect.stringContaining('not recorded');
  expect(heard.splice(0)).toMatchObject([
    { blame: 'callee', location: { line }, note: paused },
    { changedBetween: true, note: paused },
  ]);
  await vi.waitFor(async () => {
    late.trail[0].at = 1;
    await pause();
    late.trail[0].at = -1;
    await pause();
    expect(heard.at(-1)).toMatchObject({ blame: 'writer', write: { path: 'trail[0].at' } });
  }, 20_000);
});
