import { trace, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { isSame, type Held, type Slot } from '../../evidence/slots.ts';
import { tracing, type Finish, type Watcher } from '../../evidence/watcher.ts';
import type { Verb } from '../../evidence/write-log.ts';
import type { Route } from '../../rules/route.ts';
import { findOwnCode, ownFunctionsOf } from '../own-code.ts';
import { attend, claim, claims, nameRoot } from './attention.ts';
import type { Site } from './sites.ts';

/** What a hook has worked out about its write. */
export interface Plan {
  slot: Slot;
  verb: Verb;
  args?: readonly unknown[];
}

interface Report {
  watcher: Watcher;
  inside: boolean;
  operations: number;
  finish: Finish;
}

/** A traced write, from just before it happens, for each watcher that it concerns. */
export class TracedWrite {
  private readonly site: Site;
  private readonly plan: Plan;
  /** The hook that the site called. */
  private readonly entry: AnyFunction;
  private readonly before: Held;
  private readonly reports: Report[] = [];
  private stack: Trace | undefined = undefined;

  constructor(site: Site, plan: Plan, entry: AnyFunction) {
    this.site = site;
    this.plan = plan;
    this.entry = entry;
    this.before = plan.slot.save();
    const { running } = tracing;
    for (let index = 0; index < running.length; index++)
      if (running.indexOf(running[index]!) === index) this.report(running[index]!, true, undefined);
    for (const { watcher: reference, leak } of claims.get(plan.slot.owner) ?? []) {
      const watcher = running.some((other) => other.reference === reference) ? undefined : reference.deref();
      if (watcher && !watcher.judge.depth) this.report(watcher, this.isContinuation(watcher), leak);
    }
  }

  finish(): void {
    const { before, plan } = this;
    const after = plan.slot.save();
    if (isSame(before, after)) return;
    for (const { watcher, inside, operations, finish } of this.reports) {
      if (inside) this.adopt(watcher);
      attend(watcher, plan.slot.key);
      for (const value of after) attend(watcher, value);
      // A stand-in or a wrapper that the write went through has told of it already.
      if (inside || watcher.judge.operations === operations) finish(before, after);
    }
  }

  private report(watcher: Watcher, inside: boolean, leak: Route | undefined): void {
    const { site, entry } = this;
    const { slot, verb, args } = this.plan;
    const at = !inside && !site.isLong && watcher.wantsStack() ? (this.stack ??= trace(entry)) : site.place;
    const via = leak ? { ...site.route, leak: leak.leak } : site.route;
    const { throughThis } = site;
    const finish = watcher.beginWrite(
      { slot, via, verb, args, inside, trace: at, traced: true, throughThis, judged: 'soon' },
      entry,
    );
    this.reports.push({ watcher, inside, operations: watcher.judge.operations, finish });
  }

  /** With an async call in flight, a write is that call's if it comes from the object's own source or stack. */
  private isContinuation({ target, judge }: Watcher): boolean {
    const { site, entry } = this;
    if (!judge.inFlight) return false;
    if (site.throughThis || this.plan.slot.form === 'name') return true;
    if (ownFunctionsOf(target).some(({ source }) => source.includes(`"${site.id} `))) return true;
    return findOwnCode({ target, entry, inFlight: true }) === 'async';
  }

  /** What an object's methods write is its state from then on. */
  private adopt(watcher: Watcher): void {
    const { site } = this;
    const { slot } = this.plan;
    if (slot.form === 'name') {
      claim(slot.owner, [{ watcher: watcher.reference, leak: undefined }]);
      return nameRoot(watcher, slot.key as string, slot.read);
    }
    attend(watcher, slot.owner);
    if (site.isRoot) nameRoot(watcher, site.name, weakly(slot.owner));
  }
}

function weakly(object: object): () => unknown {
  const reference = new WeakRef(object);
  return () => reference.deref();
}
