import {
  announce,
  createViolation,
  framesOf,
  messageOf,
  print,
  trace,
  whereabouts,
} from '../../core/src/index.ts';
import { errorFor } from './assertion.ts';
import { context } from './context.ts';
import { isObject } from './route.ts';
import { forgetReads, markOpaque, tracking, type Reader } from './tracking.ts';
import { expose, knownView, viewOf, type View } from './view.ts';
import { faultOf, refuseAsync, sourceOf, type Fault } from './verdict.ts';

export function track<T extends object>(state: T): T {
  const view = isObject(state) ? viewOf(state) : undefined;
  if (!view || view.kind === 'date' || view.kind === 'iterator') {
    throw new TypeError(`track needs a Map, Set, array or object, got ${print(state).text}`);
  }
  view.tracked = true;
  return view.proxy as T;
}

interface Items {
  keys(): Iterable<unknown>;
  has(key: unknown): boolean;
  /** The arguments for the check of one item. */
  get(key: unknown): [item: unknown, key: unknown];
}

function itemsOf(view: View): Items {
  if (view.kind === 'map' || view.kind === 'set') {
    const map = view.raw as Map<unknown, unknown>;
    return {
      keys: () => map.keys(),
      has: (key) => map.has(key),
      get(key) {
        const shownKey = expose(view, key, 'item', key);
        return [view.kind === 'set' ? shownKey : expose(view, map.get(key), 'entry', key), shownKey];
      },
    };
  }
  const isList = view.kind === 'array';
  return {
    keys: () => Object.keys(view.raw),
    has: (key) =>
      typeof key === 'string' &&
      Object.prototype.propertyIsEnumerable.call(view.raw, key) &&
      (!isList || `${+key >>> 0}` === key),
    get: (key) => [(view.proxy as Record<string, unknown>)[key as string], isList ? Number(key) : key],
  };
}

export function each(tracked: object, check: (item: unknown, key: unknown) => unknown): () => void {
  const view = knownView(tracked);
  if (!view?.tracked) throw new TypeError('each needs tracked state: pass what track() returned');
  if (typeof check !== 'function') throw new TypeError('each needs a function that checks one item');

  const items = itemsOf(view);
  const readers = new Map<unknown, Reader>();
  const failing = new Set<unknown>();
  const opaque = new Set<unknown>();
  const changed = new Set<unknown>();
  let epoch = -1;
  view.changeSets = [
    ...(view.changeSets ?? []).filter((reference) => reference.deref()),
    new WeakRef(changed),
  ];

  function runItem(key: unknown): Fault | undefined {
    let reader = readers.get(key);
    if (reader) forgetReads(reader);
    if (failing.size) failing.delete(key);
    if (opaque.size) opaque.delete(key);
    if (!items.has(key)) {
      readers.delete(key);
      return undefined;
    }
    if (!reader) readers.set(key, (reader = { key, changed, reads: [], opaque: false }));
    tracking.reader = reader;
    let fault: Fault | undefined;
    try {
      const [item, shownKey] = items.get(key);
      const result = check(item, shownKey);
      refuseAsync(result);
      if (result === false)
        fault = { message: `Item ${print(shownKey).text} fails ${check.name || sourceOf(check)}` };
    } catch (error) {
      fault = faultOf(error);
    }
    if (reader.opaque) opaque.add(key);
    if (fault) failing.add(key);
    return fault;
  }

  /** The fault that a full scan would meet first. */
  function update(): Fault | undefined {
    if (context.rescan || epoch !== tracking.epoch) for (const key of items.keys()) changed.add(key);
    epoch = tracking.epoch;
    if (opaque.size) for (const key of opaque) changed.add(key);
    let faults: Map<unknown, Fault> | undefined;
    if (changed.size) {
      const keys = [...changed];
      changed.clear();
      for (const key of keys) {
        const fault = runItem(key);
        if (fault) (faults ??= new Map()).set(key, fault);
      }
    }
    if (!failing.size) return undefined;
    for (const key of failing.size === 1 ? [...failing] : items.keys()) {
      // An old failure is confirmed before it is raised, in case untracked state repaired it.
      const fault = failing.has(key) && (faults?.get(key) ?? runItem(key));
      if (fault) return fault;
    }
    return undefined;
  }

  return function eachItem(): void {
    markOpaque();
    const outerReader = tracking.reader;
    let fault: Fault | undefined;
    context.sawEach = true;
    context.ruleDepth++;
    try {
      fault = update();
    } finally {
      context.ruleDepth--;
      tracking.reader = outerReader;
    }
    if (!fault) return;
    if (context.ruleDepth && fault.error instanceof Error) throw fault.error;
    const violation = createViolation({
      kind: 'invariant',
      message: fault.message ?? messageOf(fault.error),
      subject: check.name || 'each',
      ruleLocation: fault.ruleLocation,
      // Inside a rule the caller is our own code, which is no place to send anyone.
      ...(!context.ruleDepth && whereabouts(framesOf(trace(eachItem)))),
    });
    if (!context.ruleDepth) announce(violation, true);
    throw errorFor(violation, eachItem, fault.error);
  };
}
