import type { Watcher } from '../../evidence/watcher.ts';
import { extend, ROOT, type Form, type Route } from '../../rules/route.ts';
import { currentTurn, soon } from '../../rules/scheduling.ts';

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
/** In one microtask, this many operations on a widely shared object are reported to all its owners. */
const REPORTED_TO_ALL = 4;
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
  private burst: { turn: number; operations: number } | undefined = undefined;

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

  /** Those to tell of a call or a write. In a burst on a widely shared object, the others are checked as it ends. */
  toReportTo(): readonly Owner[] {
    if (!this.isWidelyShared) return this.all();
    if (this.burst?.turn !== currentTurn()) this.burst = { turn: currentTurn(), operations: 0 };
    const { burst } = this;
    if (++burst.operations <= REPORTED_TO_ALL) return this.all();
    if (burst.operations === REPORTED_TO_ALL + 1)
      soon(() => this.all().forEach(([watcher, route]) => watcher !== this.self && watcher.skipWrite(route)));
    return this.selfOnly;
  }
}
