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
import { enqueueKey, markOpaque, tracking, type Reader, type Roster } from './tracking.ts';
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
  itemFor(key: unknown): unknown;
  keyFor(key: unknown): unknown;
}

function itemsOf(view: View): Items {
  if (view.kind === 'map' || view.kind === 'set') {
    const map = view.raw as Map<unknown, unknown>;
    return {
      keys: () => map.keys(),
      has: (key) => map.has(key),
      itemFor: (key) => expose(view, view.kind === 'set' ? key : map.get(key), 'entry', key),
      keyFor: (key) => expose(view, key, 'item', key),
    };
  }
  const isList = view.kind === 'array';
  return {
    keys: () => Object.keys(view.raw),
    has: (key) =>
      typeof key === 'string' &&
      Object.prototype.propertyIsEnumerable.call(view.raw, key) &&
      (!isList || `${+key >>> 0}` === key),
    itemFor: (key) => (view.proxy as Record<string, unknown>)[key as string],
    keyFor: (key) => (isList ? Number(key) : key),
  };
}

/** Once a check is garbage, its state stops queueing changes for it. */
const retiredChecks = new FinalizationRegistry<{ view: WeakRef<View>; roster: WeakRef<Roster> }>(
  (retired) => {
    const view = retired.view.deref();
    if (view) view.rosters = view.rosters?.filter((roster) => roster !== retired.roster.deref());
  },
);

export function each(tracked: object, check: (item: unknown, key: unknown) => unknown): () => void {
  const view = knownView(tracked);
  if (!view?.tracked) throw new TypeError('each needs tracked state: pass what track() returned');
  if (typeof check !== 'function') throw new TypeError('each needs a function that checks one item');

  const items = itemsOf(view);
  const roster: Roster = { readers: new Map(), queue: [] };
  const failing = new Set<unknown>();
  let epoch = -1;
  let running = false;
  (view.rosters ??= []).push(roster);
  // Only this function's closures hold `items`.
  retiredChecks.register(items, { view: new WeakRef(view), roster: new WeakRef(roster) });

  function runItem(reader: Reader): Fault | undefined {
    const { key } = reader;
    reader.run++;
    if (failing.size) failing.delete(key);
    if (!items.has(key)) return void roster.readers.delete(key);
    tracking.reader = reader;
    let fault: Fault | undefined;
    try {
      const shownKey = items.keyFor(key);
      const result = check(items.itemFor(key), shownKey);
      if (typeof result === 'object') refuseAsync(result);
      if (result === false)
        fault = { message: `Item ${print(shownKey).text} fails ${check.name || sourceOf(check)}` };
    } catch (error) {
      fault = faultOf(error);
    }
    if (fault) failing.add(key);
    return fault;
  }

  /** The fault that a full scan would meet first. */
  function update(): Fault | undefined {
    const { queue, readers } = roster;
    if (context.rescan || epoch !== tracking.epoch) for (const key of items.keys()) enqueueKey(roster, key);
    epoch = tracking.epoch;
    let faults: Map<unknown, Fault> | undefined;
    // Readers that join the queue meanwhile wait for the next time.
    const due = queue.length;
    for (let index = 0; index < due; index++) {
      const reader = queue[index]!;
      reader.queued = false;
      const fault = runItem(reader);
      if (fault) (faults ??= new Map()).set(reader.key, fault);
    }
    if (queue.length > due) queue.splice(0, due);
    // Popping keeps the array's storage, which setting its length would give up.
    else while (queue.pop());
    if (!failing.size) return undefined;
    for (const key of failing.size === 1 ? [...failing] : items.keys()) {
      // An old failure is confirmed before it is raised, in case untracked state repaired it.
      const fault = failing.has(key) && (faults?.get(key) ?? runItem(readers.get(key)!));
      if (fault) return fault;
    }
    return undefined;
  }

  return function eachItem(): void {
    // An item's check may call a method whose invariant is this very function.
    if (running) return;
    running = true;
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
      running = false;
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
