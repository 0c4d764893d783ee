import { throws } from 'node:assert';
import { onViolation, watch } from 'holdfast';
import { perCall, race, ratio } from './measure.js';

class Counter {
  count = 0;
  add(amount) {
    return (this.count = amount + 1);
  }
}

// Watching in place wraps a class's methods, so that way has a class of its own.
class OwnCounter {
  count = 0;
  add(amount) {
    return (this.count = amount + 1);
  }
}

const newLiteral = () => ({ count: 0, add: Counter.prototype.add });

const positive = (counter) => counter.count >= 0;

function checked(object, method, invariant) {
  return (...args) => {
    const result = method.apply(object, args);
    if (!invariant(object)) throw new Error('Invariant failed');
    return result;
  };
}

/** The least that does the job: run the method on the raw object, then the invariant. Wrappers are cached. */
function minimalProxy(target, invariant) {
  const wrappers = new Map();
  return new Proxy(target, {
    get(object, key) {
      const value = object[key];
      if (typeof value !== 'function') return value;
      return wrappers.get(key) ?? wrappers.set(key, checked(object, value, invariant)).get(key);
    },
  });
}

const invariants = { positive };
const counters = {
  'in place, a class': watch(new OwnCounter(), { invariants, inPlace: true }),
  'in place, a literal': watch(newLiteral(), { invariants, inPlace: true }),
  'a stand-in, a class': watch(new Counter(), { invariants }),
  'a stand-in, a literal': watch(newLiteral(), { invariants }),
  'minimal Proxy': minimalProxy(new Counter(), positive),
};
const TARGETS = { 'in place, a class': 2, 'in place, a literal': 2, 'a stand-in, a class': 2 };

const amounts = Array.from({ length: 1024 }, (_, index) => (index * 37) % 101);

async function compare(title, passes, rounds, targets) {
  const contenders = Object.entries(counters).map(([name, counter]) => [
    name,
    // A function of its own for each, so that no call site is shared.
    perCall(
      new Function('counter', `return (amount) => counter.add(amount); // ${name}`)(counter),
      amounts,
      passes,
    ),
  ]);
  const { 'minimal Proxy': minimal, ...ours } = await race(
    title,
    'ns',
    Object.fromEntries(contenders),
    rounds,
  );
  for (const [name, times] of Object.entries(ours))
    ratio(`${name} / minimal Proxy`, times, minimal, { atMost: targets[name] });
}

await compare('A method call with a trivial invariant', 1000, 15, TARGETS);
const stop = onViolation(() => {});
await compare('The same with a listener, in a hot loop', 100, 9, {});

// What the plugin and `holdfast run` set up: the method's own write is traced too.
await import('holdfast/internal/trace');
const { traceFile } = await import('../dist/trace/src/index.js');
const tracedSource = traceFile(`(${OwnCounter})`, { file: 'counter.js', loadRuntime: false }).code;
const TracedCounter = (0, eval)(tracedSource);
counters['in place, traced'] = watch(new TracedCounter(), { invariants, inPlace: true });
await compare('The same with a listener and tracing, in a hot loop', 100, 9, {});

// Below the limits of recording, each call also has its stack taken and its state copied.
const fresh = (create) => async () => {
  await new Promise((resolve) => setTimeout(resolve, 200));
  const counter = create();
  return perCall((amount) => counter.add(amount), amounts.slice(0, 500), 1)();
};
await race(
  'With a listener and tracing, 500 calls at a time',
  'ns',
  {
    'in place': fresh(() => watch(new TracedCounter(), { invariants, inPlace: true })),
    'a stand-in': fresh(() => watch(new TracedCounter(), { invariants })),
  },
  15,
  5,
);
stop();
for (const counter of Object.values(counters)) throws(() => counter.add(-5));
