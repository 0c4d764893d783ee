import { getKnown, isObject, setKnown } from '../../../../core/src/index.ts';
import { kindOf, type Kind } from '../../evidence/kind.ts';
import { tracing, type Watcher } from '../../evidence/watcher.ts';
import { context, currentTurn } from '../../rules/context.ts';
import { extend, ROOT, type Form, type Route } from '../../rules/route.ts';

/** Stands for which keys an object has. */
export const KEYS = Symbol();
/** Stands for all of an object's content. */
export const ANYTHING = Symbol();

/** Whoever has read an object and wants to hear of its changes. */
export interface Dependents {
  /** `keysChanged` says that the key came or went. */
  changed(key: unknown, keysChanged: boolean): void;
}

/** Goes up when tracked state may have changed without passing through its stand-ins. */
export const unseenChanges = { count: 0 };

/** What is known about one object. There is one view, and so one stand-in, however many ways lead to the object. */
export class View {
  readonly raw: object;
  readonly kind: Kind;
  readonly proxy: object;
  /** Makes the stand-ins. They hand out children through this module, which therefore cannot import them. */
  readonly create: (view: View) => object;
  /** Set on an object that was passed to `watch`. */
  watcher: Watcher | undefined = undefined;
  /** For each other watcher that handed this object out, the route last taken to it. */
  routes: Map<WeakRef<Watcher>, Route> | undefined = undefined;
  /** Set on state that came from `track`, which the object's own code also uses through stand-ins. */
  tracked = false;
  dependents: Dependents | undefined = undefined;

  constructor(raw: object, kind: Kind, create: View['create']) {
    this.raw = raw;
    this.kind = kind;
    this.create = create;
    this.proxy = create(this);
    setKnown(raw, this);
    if (this.proxy === raw) return;
    setKnown(this.proxy, this);
    tracing.tracer?.alias(this.proxy, raw);
  }

  changed(key: unknown): void {
    this.dependents?.changed(key, true);
  }
}

export function knownView(value: unknown): View | undefined {
  const known = getKnown(value);
  return known instanceof View ? known : undefined;
}

export function viewOf(value: object, create: View['create']): View | undefined {
  const known = knownView(value);
  if (known || typeof value === 'function') return known;
  const kind = kindOf(value);
  return kind && new View(value, kind, create);
}

export const dependOn = (view: View, key: unknown): void => context.reader?.read(view, key);

export const markOpaque = (): void => context.reader?.readUnseen();

export const notify = (view: View, key: unknown, keysChanged: boolean): void =>
  view.dependents?.changed(key, keysChanged);

/** Tells the readers of an array what changed, given the items that it had from index `start` on. */
export function notifyArray(view: View, start: number, before: readonly unknown[]): void {
  const list = view.raw as unknown[];
  const oldLength = start + before.length;
  for (let index = start; index < Math.max(oldLength, list.length); index++) {
    const cameOrWent = index - start in before !== index in list;
    if (cameOrWent || !Object.is(before[index - start], list[index])) notify(view, `${index}`, cameOrWent);
  }
  if (oldLength !== list.length) notify(view, 'length', true);
}

export type Owner = [watcher: Watcher, route: Route];

/** The live watchers whose state this object is part of. */
export function ownersOf(view: View): Owner[] {
  const owners: Owner[] = view.watcher ? [[view.watcher, ROOT]] : [];
  view.routes?.forEach((route, reference, routes) => {
    const watcher = reference.deref();
    if (watcher) owners.push([watcher, route]);
    else routes.delete(reference);
  });
  return owners;
}

/** Whether the object's own code uses the same reference as outsiders do, so that a write may be either's. */
export const isShared = (view: View): boolean => view.kind === 'date' || view.tracked;

export function link(view: View, watcher: Watcher, route: Route): void {
  if (view.watcher !== watcher) (view.routes ??= new Map()).set(watcher.reference, route);
}

/** Hands out a value that was read from `parent`, so that what is done with it is seen. */
export function expose<T>(parent: View, value: T, form: Form, key: unknown): T {
  if (!isObject(value)) return value;
  const child = viewOf(value, parent.create);
  if (!child) markOpaque();
  else if (parent.tracked) child.tracked = true;
  if (child?.kind === 'date') dependOn(child, ANYTHING);

  if ((parent.watcher || parent.routes) && !context.ruleDepth) {
    for (const [watcher, route] of ownersOf(parent)) {
      // The object's own reads say nothing about how outsiders reach its state.
      if (child && !(watcher.judge.depth && child.routes?.has(watcher.reference))) {
        const next = extend(route, form, key);
        if (isShared(child) && (parent.watcher === watcher || !parent.tracked)) next.turn = currentTurn();
        link(child, watcher, next);
      } else if (!child && typeof value === 'object') watcher.mayHaveChanged(extend(route, form, key));
    }
  }
  return child ? (child.proxy as T) : value;
}
