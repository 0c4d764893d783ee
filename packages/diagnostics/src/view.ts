import { getKnown, isObject, setKnown } from '../../core/src/index.ts';
import { installDateSetters } from './date-setters.ts';
import { createProxy } from './object-handler.ts';
import { createTwin } from './collection-twins.ts';
import { context, currentTurn } from './context.ts';
import { kindOf, type Kind } from './kind.ts';
import { extend, ROOT, type Form, type Route } from './route.ts';
import { ANYTHING, dependOn, markOpaque, type Read, type ReadIndex } from './tracking.ts';
import type { Watcher } from './watcher.ts';

/** What is known about one object. There is one view, and so one proxy, however many ways lead to the object. */
export class View {
  readonly raw: object;
  readonly kind: Kind;
  readonly proxy: object;
  /** Set on an object that was passed to `watch`. */
  watcher: Watcher | undefined = undefined;
  /** For each other watcher that handed this object out, the route last taken to it. */
  routes: Map<WeakRef<Watcher>, Route> | undefined = undefined;
  tracked = false;
  /** Who read what: one list while the reads are few, then one for each key. */
  reads: Read | undefined = undefined;
  index: ReadIndex | undefined = undefined;

  constructor(raw: object, kind: Kind) {
    this.raw = raw;
    this.kind = kind;
    if (kind === 'date') this.proxy = installDateSetters(raw as Date);
    else this.proxy = kind === 'map' || kind === 'set' ? createTwin(this) : createProxy(this);
    setKnown(raw, this);
    if (this.proxy !== raw) setKnown(this.proxy, this);
  }
}

export function knownView(value: unknown): View | undefined {
  const known = getKnown(value);
  return known instanceof View ? known : undefined;
}

export function viewOf(value: object): View | undefined {
  const known = knownView(value);
  if (known || typeof value === 'function') return known;
  const kind = kindOf(value);
  return kind && new View(value, kind);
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
  const child = viewOf(value);
  if (!child) markOpaque();
  else if (parent.tracked) child.tracked = true;
  if (child?.kind === 'date') dependOn(child, ANYTHING);

  if ((parent.watcher || parent.routes) && !context.ruleDepth) {
    for (const [watcher, route] of ownersOf(parent)) {
      // The object's own reads say nothing about how outsiders reach its state.
      if (child && !(watcher.depth && child.routes?.has(watcher.reference))) {
        const next = extend(route, form, key);
        if (isShared(child) && (parent.watcher === watcher || !parent.tracked)) next.turn = currentTurn();
        link(child, watcher, next);
      } else if (!child && typeof value === 'object') watcher.checkSoon(extend(route, form, key));
    }
  }
  return child ? (child.proxy as T) : value;
}
