// What a rule reads must not become a dependency of the effect that made the call. Holdfast imports no reactive
// library, so it borrows each library's own way to pause from one of its objects.
import { hub } from '../../../core/src/index.ts';

type Pause = (run: () => void) => unknown;

interface MobxGlobals {
  trackingDerivation: unknown;
  allowStateReads: boolean;
}

interface Reactive {
  __v_raw?: object;
  __v_isRef?: boolean;
  brand?: symbol;
  [key: symbol]: unknown;
}

const globals = globalThis as { __mobxGlobals?: MobxGlobals };
const PREACT_BRAND = /* @__PURE__ */ Symbol.for('preact-signals');
const SEARCHED_VALUES = 60;

/** By the library's function, since a page may hold two copies of it. */
const pauses = new Map<unknown, Pause>();

/** Which libraries have been met in watched state. */
export const reactivity = { any: false, vue: false };

/** Vue's `push` pauses tracking, and then calls the `push` of whatever it is given. */
function borrowFromVue(list: { push(): unknown } | undefined): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called on another object on purpose
  const push = list?.push;
  if (!push || push === Array.prototype.push) return;
  pauses.set(push, (run) => push.call({ push: run }));
  reactivity.any = reactivity.vue = true;
}

/** A reactive array from the copy of Vue that made `proxy`. The key is there for one read, which nothing observes. */
function listThrough(proxy: Reactive, original: object): [] | undefined {
  const key = Symbol();
  if (!Reflect.defineProperty(original, key, { value: [], configurable: true })) return undefined;
  const list = proxy[key] as [];
  Reflect.deleteProperty(original, key);
  return list;
}

/** Learns from one value, and says whether it belongs to a reactive library. */
function learnFrom(value: Reactive): boolean {
  const original = value.__v_raw;
  if (typeof original === 'object') borrowFromVue(listThrough(value, original));
  else if (value.__v_isRef === true) {
    const Ref = value.constructor as new (value: [], shallow: boolean) => { _value: [] };
    if ('_rawValue' in value) borrowFromVue(new Ref([], false)._value);
  } else if (value.brand === PREACT_BRAND) {
    // A signal's `peek` reads `this.value` with tracking off.
    const { peek } = value as unknown as { peek: () => unknown };
    pauses.set(peek, (run) => peek.call(Object.defineProperty({}, 'value', { get: run })));
    reactivity.any = true;
  } else return false;
  return true;
}

/** MobX needs no object of its own to be found, and may load at any time. */
export function findMobx(): void {
  reactivity.any ||= globals.__mobxGlobals !== undefined;
}

/** Looks for reactive objects among the first values of some state. */
export function findReactivity(...roots: unknown[]): void {
  findMobx();
  const found = new Set(roots);
  for (const value of found) {
    try {
      if (typeof value !== 'object' || !value || learnFrom(value as Reactive) || ArrayBuffer.isView(value))
        continue;
      const keys = Array.isArray(value) ? [0] : Object.keys(value).slice(0, SEARCHED_VALUES);
      for (const key of keys)
        if (found.size < SEARCHED_VALUES) found.add(Object.getOwnPropertyDescriptor(value, key)?.value);
    } catch {
      // A proxy that refuses to be read is none of theirs.
    }
  }
}

function paused<R>(work: () => R): R {
  const mobx = globals.__mobxGlobals;
  const tracking = mobx && {
    trackingDerivation: mobx.trackingDerivation,
    allowStateReads: mobx.allowStateReads,
  };
  let outcome: { value: R } | { error: unknown } | undefined;
  // Nothing may throw through Vue's `push`, which would leave tracking off.
  let run = (): void => {
    try {
      outcome = { value: work() };
    } catch (error) {
      outcome = { error };
    }
  };
  for (const pause of [...pauses.values(), hub.untracked]) {
    const inner = run;
    if (pause) run = () => void pause(inner);
  }
  if (mobx) Object.assign(mobx, { trackingDerivation: null, allowStateReads: true });
  try {
    run();
  } finally {
    if (mobx) Object.assign(mobx, tracking);
  }
  if (!outcome) throw new TypeError('The function given as untracked must call its argument at once');
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

/** Whether a reactive library that has been met may be taking note of reads. */
export const mayBeTracked = (): boolean => reactivity.any || hub.untracked !== undefined;

/** Runs `work` so that no reactive library takes note of what it reads. */
export function untracked<R>(work: () => R): R {
  return mayBeTracked() ? paused(work) : work();
}
