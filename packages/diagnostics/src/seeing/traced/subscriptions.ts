// Which watchers want to hear of the traced writes to each object.
import { entryOf, isObject } from '../../../../core/src/index.ts';
import { forEachIn, originalOf, stateKindOf } from '../../evidence/contents.ts';
import { charge, COST } from '../../evidence/recording.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import { label, type Route } from '../../rules/route.ts';

/** It holds the watcher weakly, since the object may outlive it. */
export interface Subscription {
  readonly watcher: WeakRef<Watcher>;
  /** The call that handed over the value through which the object was first reached. */
  readonly leak: Route | undefined;
}

/** The most objects that one value brings in. */
const MAX_OBJECTS = 200_000;
/** Many instances may lead to one shared graph, which must not be walked for each of them. */
const MAX_SUBSCRIPTIONS = 8;
/** Those who reach an object only through another watched object get half, which leaves room for its real owners. */
const MAX_INDIRECT = MAX_SUBSCRIPTIONS / 2;
/** A walk visits each object once, so a long one is in proportion, and is charged as no more than this. */
const MAX_CHARGED_OBJECTS = 100;
const MAX_ROOTS = 100;

/** The lists are never changed, so that the objects of one state can share theirs. */
export const subscriptions = new WeakMap<object, readonly Subscription[]>();
const targets = new WeakSet<object>();
/** For each watcher, the closure variables and private fields that hold its state, by name. */
const hiddenRoots = new WeakMap<Watcher, Map<string, () => unknown>>();
const handovers = new WeakMap<Watcher, WeakMap<object, Route>>();

const isSubscribed = (object: object, { reference }: Watcher): boolean =>
  !!subscriptions.get(object)?.some(({ watcher }) => watcher === reference);

/** Adds a subscription if the object has fewer than `limit`, and says whether it had. */
function add(object: object, alone: readonly [Subscription], limit: number): boolean {
  let others = subscriptions.get(object);
  if (others && others.length >= limit) others = others.filter(({ watcher }) => watcher.deref());
  if (others && others.length >= limit) return false;
  subscriptions.set(object, others?.length ? [...others.slice(1 - MAX_SUBSCRIPTIONS), ...alone] : alone);
  return true;
}

/** Subscribes to one object, in place of its oldest subscriber if it has too many. */
export function subscribeTo(object: object, watcher: Watcher, leak?: Route): void {
  if (!isSubscribed(object, watcher)) add(object, [{ watcher: watcher.reference, leak }], Infinity);
}

/** Subscribes to all that `root` leads to. With `visited`, it also looks into what it is subscribed to already. */
function walk(watcher: Watcher, root: unknown, leak: Route | undefined, visited?: Set<object>): number {
  const alone = [{ watcher: watcher.reference, leak }] as const;
  const target = originalOf(watcher.target);
  const [direct, indirect]: [object[], object[]] = [[], []];
  let queue = direct;

  function reach(value: unknown): void {
    const object = typeof value === 'object' ? originalOf(value) : undefined;
    if (!object || visited?.has(object)) return;
    const limit = object === target ? Infinity : queue === direct ? MAX_SUBSCRIPTIONS : MAX_INDIRECT;
    const isWanted = isSubscribed(object, watcher) ? !!visited : add(object, alone, limit);
    // The root gets a subscription even if it has too many already, but then its contents are not walked.
    if (value === root) subscribeTo(object, watcher, leak);
    if (object !== value && isSubscribed(object, watcher)) subscribeTo(value as object, watcher, leak);
    visited?.add(object);
    if (isWanted) (object !== target && targets.has(object) ? indirect : queue).push(object);
  }
  const reachEntry = (value: unknown, key: unknown): void => (reach(key), reach(value));

  reach(root);
  let count = 0;
  for (queue of [direct, indirect]) {
    for (const object of queue) {
      const kind = ++count <= MAX_OBJECTS && stateKindOf(object);
      if (kind) forEachIn(object, kind, kind === 'map' || kind === 'set' ? reachEntry : reach);
    }
  }
  return count;
}

const chargeFor = (objects: number): void =>
  charge(Math.min(objects, MAX_CHARGED_OBJECTS) * COST.objectSubscribed);

export function subscribe(watcher: Watcher, root: unknown, leak?: Route): void {
  if (!isObject(root) || typeof root === 'function' || context.recording.paused) return;
  if (!isSubscribed(root, watcher)) chargeFor(walk(watcher, root, leak));
  const handed = leak && originalOf(root);
  if (!handed || handed === originalOf(watcher.target)) return;
  // The call that took the value in stays on record, even if a later call returns it.
  const calls = entryOf(handovers, watcher, () => new WeakMap());
  if (leak.handedIn || !calls.get(handed)?.handedIn) calls.set(handed, leak.leak ?? leak);
}

/** Subscribes to a watcher's whole state, including what untraced code has added to it. */
export function subscribeToState(watcher: Watcher): void {
  const target = originalOf(watcher.target) ?? watcher.target;
  const isNew = !targets.has(target);
  targets.add(target);
  if (context.recording.paused) return;
  // Nothing of a new object's state can have been added unseen, so there is no need to remember what was visited.
  const visited = isNew && !isSubscribed(target, watcher) ? undefined : new Set<object>();
  const count = watcher.roots().reduce((sum, [, root]) => sum + walk(watcher, root, undefined, visited), 0);
  if (isNew) chargeFor(count);
}

export function nameRoot(watcher: Watcher, name: string, read: () => unknown): void {
  const roots = entryOf(hiddenRoots, watcher, () => new Map());
  if (roots.has(name) || roots.size < MAX_ROOTS) roots.set(name, read);
}

export function rootsOf(watcher: Watcher): [Route, unknown][] {
  return Array.from(hiddenRoots.get(watcher) ?? [], ([name, read]) => [label(name), attempt(read)]);
}

export const handoverOf = (watcher: Watcher, object: object): Route | undefined =>
  handovers.get(watcher)?.get(object);

/** A variable may not be set up yet, and an object may lack a private field. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
