// What Holdfast reads must not become a dependency of the effect that is running. Holdfast imports no reactive
// library, so it gets each library's way to pause tracking from a traced file's imports, or from a watched object.
import { dataAt, hub, nodeModule, REACTIVE_LIBRARIES } from '../../../core/src/index.ts';
import { context } from './context.ts';

type Pause = (run: () => void) => unknown;

interface MobxGlobals {
  trackingDerivation: unknown;
  allowStateReads: boolean;
}

/** The exports of a reactive library. */
interface Library {
  untrack?: Pause;
  untracked?: Pause;
  shallowReactive?(list: []): [];
}

const LIBRARIES = /* @__PURE__ */ Symbol.for(REACTIVE_LIBRARIES);
const PREACT_BRAND = /* @__PURE__ */ Symbol.for('preact-signals');
const PAUSE_WORKS = {};
const SEARCHED_VALUES = 60;
const SEARCHED_INSTANCES = 64;
const globals = globalThis as { __mobxGlobals?: MobxGlobals; [LIBRARIES]?: Set<Library> };
const { reactivity } = context;
const libraries = /* @__PURE__ */ (() => (globals[LIBRARIES] ??= new Set()))();

/** Only Node can tell a proxy without firing its traps. */
export const isProxy = /* @__PURE__ */ (() => nodeModule('node:util')?.types.isProxy)();

/** By the library's function, since a page may hold two copies of a library. */
const pauses = new Map<unknown, Pause>();

function addPause(libraryFunction: unknown, pause: Pause): void {
  pauses.set(libraryFunction, pause);
  reactivity.any = true;
}

/** Vue exports no such function. But a reactive array's `push` pauses tracking, and then calls `this.push`. */
function borrowFromVue(list: { push(): unknown } | undefined): boolean {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called on another object on purpose
  const push = list?.push;
  if (!push || push === Array.prototype.push) return false;
  addPause(push, (run) => push.call({ push: run }));
  return (reactivity.canPauseVue = true);
}

function learnFromLibrary(library: Library): void {
  try {
    const pause = library.untrack ?? library.untracked;
    // A test runner's mock of the function may do nothing.
    if (pause?.(() => PAUSE_WORKS) === PAUSE_WORKS) addPause(pause, pause);
    else borrowFromVue(library.shallowReactive?.([]));
  } catch {
    // A test runner's mock of the library throws for an export that it lacks.
  }
}

function learnFromImports(): void {
  if (libraries.size !== reactivity.librariesSeen) libraries.forEach(learnFromLibrary);
  reactivity.librariesSeen = libraries.size;
}

/** Gets a reactive array from the copy of Vue that made `proxy`, by reading a plain one through it under a passing key. */
function listThrough(proxy: object, original: object): [] | undefined {
  const key = Symbol();
  if (!Reflect.defineProperty(original, key, { value: [], configurable: true })) return undefined;
  const list = Reflect.get(proxy, key) as [];
  Reflect.deleteProperty(original, key);
  return list;
}

/** The object behind one of Vue's proxies. In a browser, asking fires the `get` trap of any other proxy. */
export function behindVueProxy(value: object): object | undefined {
  try {
    const original = isProxy?.(value) !== false && (value as { __v_raw?: unknown }).__v_raw;
    return typeof original === 'object' && original ? original : undefined;
  } catch {
    return undefined;
  }
}

/** Learns from one value, and says whether it belongs to a reactive library. */
function learnFromValue(value: object): boolean {
  const original = behindVueProxy(value);
  let vueList: [] | undefined;
  if (original) vueList = listThrough(value, original);
  else if (dataAt(value, '__v_isRef') === true) {
    const Ref = value.constructor as new (value: [], shallow: boolean) => { _value: [] };
    if ('_rawValue' in value) vueList = new Ref([], false)._value;
  } else if ('brand' in value && 'peek' in value && value.brand === PREACT_BRAND) {
    // A signal's `peek` reads `this.value` with tracking off.
    const peek = value.peek as () => unknown;
    addPause(peek, (run) => peek.call(Object.defineProperty({}, 'value', { get: run })));
  } else return false;
  if (borrowFromVue(vueList)) reactivity.vueInState = true;
  return true;
}

/** How many instances of each class have been searched. */
const searches = new WeakMap<object, number>();

/** The instances of a class are alike, so of many only the first few are searched, and then ever fewer. */
function isWorthSearching(target: object): boolean {
  const prototype = isProxy?.(target) ? null : Reflect.getPrototypeOf(target);
  if (!prototype || prototype === Object.prototype) return true;
  const count = (searches.get(prototype) ?? 0) + 1;
  searches.set(prototype, count);
  return count <= SEARCHED_INSTANCES || !(count & (count - 1));
}

/** Looks for reactive objects among the first values of a watched object and its state. */
export function findReactivity(target: object, state?: unknown): void {
  // If Vue has loaded and no traced file has handed it over, the hooks must look behind its proxies.
  learnFromImports();
  if (!reactivity.canPauseVue && '__VUE_HMR_RUNTIME__' in globalThis) reactivity.vueInState = true;
  const found = new Set([target, state]);
  for (const value of found) {
    try {
      if (value === target && !isWorthSearching(target)) return;
      if (typeof value !== 'object' || !value || learnFromValue(value) || ArrayBuffer.isView(value)) continue;
      if (found.size >= SEARCHED_VALUES) continue;
      for (const key of Array.isArray(value) ? [0] : Object.keys(value))
        if (found.size < SEARCHED_VALUES) found.add(dataAt(value, key));
    } catch {
      // A proxy that refuses to be read belongs to none of these libraries.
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

/** Whether a reactive library may be recording what is read. One may load at any time. */
export function mayBeTracked(): boolean {
  if (libraries.size !== reactivity.librariesSeen) learnFromImports();
  return reactivity.any || hub.untracked !== undefined || globals.__mobxGlobals !== undefined;
}

/** Runs `work` so that no reactive library records what it reads. */
export function untracked<R>(work: () => R): R {
  return mayBeTracked() ? paused(work) : work();
}
