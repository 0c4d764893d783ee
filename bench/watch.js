import { throws } from 'node:assert';
import { watch } from 'holdfast';
import { perCall, race, ratio } from './measure.js';

class Counter {
  count = 0;
  add(amount) {
    return (this.count = amount + 1);
  }
}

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

/** The same, but it survives `Object.freeze`, after which a proxy may return nothing but the method itself. */
function freezableProxy(target, invariant) {
  const wrappers = new Map();
  return new Proxy(target, {
    get(object, key) {
      const { value, writable } = Reflect.getOwnPropertyDescriptor(object, key);
      if (typeof value !== 'function' || !writable) return value;
      return wrappers.get(key) ?? wrappers.set(key, checked(object, value, invariant)).get(key);
    },
  });
}

const amounts = Array.from({ length: 1024 }, (_, index) => (index * 37) % 101);
const watched = watch(new Counter(), { invariants: { positive } });
const minimal = minimalProxy(new Counter(), positive);
const newLiteral = () => ({ count: 0, add: Counter.prototype.add });
const literal = watch(newLiteral(), { invariants: { positive } });
const freezable = freezableProxy(newLiteral(), positive);

const times = await race(
  'A method call with a trivial invariant',
  'ns',
  {
    watch: perCall((amount) => watched.add(amount), amounts, 1000),
    'watch, on an object literal': perCall((amount) => literal.add(amount), amounts, 1000),
    'minimal Proxy': perCall((amount) => minimal.add(amount), amounts, 1000),
    'freezable Proxy': perCall((amount) => freezable.add(amount), amounts, 1000),
  },
  15,
);
for (const counter of [watched, literal, minimal, freezable]) throws(() => counter.add(-5));
ratio('watch / minimal Proxy', times.watch, times['minimal Proxy'], { atMost: 2 });
ratio('the same, on an object literal', times['watch, on an object literal'], times['minimal Proxy'], {
  atMost: 2,
});
ratio('freezable Proxy / minimal Proxy', times['freezable Proxy'], times['minimal Proxy']);
ratio('object literal / freezable Proxy', times['watch, on an object literal'], times['freezable Proxy']);
