import type { Watcher } from '../../evidence/watcher.ts';
import { Budget } from '../../rules/budget.ts';
import { extend, ROOT, type Form, type Route } from '../../rules/route.ts';

/** A watched object, and the route from it to a part of its state. */
export type Owner = readonly [watcher: Watcher, route: Route];

/** How a child was read from its parent. */
interface Step {
  form: Form;
  key: unknown;
  turn: number | undefined;
}

/** With more owners than this, an object is widely shared, and work on it must not grow with their number. */
const FEW = 8;
/** Telling a widely shared object's owners of an operation may take this share of the time, at this cost for each. */
const SHARE = 0.1;
const OWNER_MS = 0.005;
const NONE: readonly Owner[] = [];

function follow(route: Route, { form, key, turn }: Step): Route {
  const next = extend(route, form, key);
  next.turn = turn ?? next.turn;
  return next;
}

/** The watched objects whose state one object is part of. They are held weakly, since it may outlive them. */
export class Owners {
  /** Set on an object that was passed to `watch`. */
  self: Watcher | undefined = undefined;
  private selfOnly = NONE;
  /** For each other watcher that handed the object out, the route last taken to it. */
  private routes: Map<WeakRef<Watcher>, Route> | undefined = undefined;
  /** Widely shared objects that it was read from. Their owners are its own too, and are not copied. */
  private sharedParents: Map<Owners, Step> | undefined = undefined;
  private budget: Budget | undefined = undefined;

  get isWidelyShared(): boolean {
    return !!this.sharedParents || (this.routes?.size ?? 0) > FEW;
  }

  /** The object's own watcher, if it has no other owner. */
  get only(): Watcher | undefined {
    return this.routes || this.sharedParents ? undefined : this.self;
  }

  setSelf(watcher: Watcher): void {
    this.self = watcher;
    this.selfOnly = [[watcher, ROOT]];
  }

  add(watcher: Watcher, route: Route): void {
    if (watcher !== this.self) (this.routes ??= new Map()).set(watcher.reference, route);
  }

  /** Gives the object the owners of one that it was read from. */
  inherit(parent: Owners, step: Step): void {
    if (parent.isWidelyShared) return void (this.sharedParents ??= new Map()).set(parent, step);
    for (const [watcher, route] of parent.all()) {
      // The object's own reads say nothing about how outsiders reach its state.
      if (!watcher.judge.isBusy || !this.routes?.has(watcher.reference))
        this.add(watcher, follow(route, step));
    }
  }

  /** The object gave out a value whose changes cannot be seen. */
  handedOutUnseen(form: Form, key: unknown): void {
    for (const [watcher, route] of this.toReportTo()) watcher.mayHaveChanged(extend(route, form, key));
  }

  all(visited?: Set<Owners>): readonly Owner[] {
    if (!this.routes && !this.sharedParents) return this.selfOnly;
    const owners = new Map(this.selfOnly);
    this.routes?.forEach((route, reference, routes) => {
      const watcher = reference.deref();
      if (watcher) owners.set(watcher, route);
      else routes.delete(reference);
    });
    for (const [parent, step] of this.sharedParents ?? []) {
      if ((visited ??= new Set([this])).has(parent)) continue;
      for (const [watcher, route] of parent.all(visited.add(parent)))
        if (!owners.has(watcher)) owners.set(watcher, follow(route, step));
    }
    return [...owners];
  }

  /** Those to tell of a call or a write. In a burst on a widely shared object, the owners are checked when it ends. */
  toReportTo(): readonly Owner[] {
    if (!this.isWidelyShared) return this.all();
    const budget: Budget = (this.budget ??= new Budget(() => {
      budget.takeSkipped();
      for (const [watcher, route] of this.charged()) if (watcher !== this.self) watcher.skipWrite(route);
    }));
    if (budget.allows(SHARE)) return this.charged();
    budget.skip({ operation: ROOT });
    return this.selfOnly;
  }

  private charged(): readonly Owner[] {
    const owners = this.all();
    this.budget!.charge(owners.length * OWNER_MS);
    return owners;
  }
}
