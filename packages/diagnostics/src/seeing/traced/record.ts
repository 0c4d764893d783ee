import { trace, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { charge, COST } from '../../evidence/recording.ts';
import { isSame, type Held } from '../../evidence/slots.ts';
import { ownFunctionsOf } from '../../evidence/source-names.ts';
import type { FinishWrite, Watcher } from '../../evidence/watcher.ts';
import type { PlannedWrite } from '../../evidence/write-log.ts';
import { context } from '../../rules/context.ts';
import type { Route } from '../../rules/route.ts';
import { findOwnCode, pendingCallOn } from '../own-code.ts';
import { catchUpLater } from './catch-up.ts';
import { isInSource, type Site } from './sites.ts';
import { nameRoot, subscribe, subscribeTo, subscriptions } from './subscriptions.ts';

/** What a hook has worked out about its write. `read` gives the value of a variable or a private field. */
export type Plan = Pick<PlannedWrite, 'slot' | 'verb' | 'args'> & { read?: () => unknown };

/** A watcher that a write concerns. */
export interface Recipient {
  watcher: Watcher;
  /** Whether one of its calls is running. */
  isRunning: boolean;
  leak?: Route;
}

/** Those who want a write to `owner` recorded. A watcher that has no time for it is only told that it happened. */
export function recipientsOf(owner: object, site: Site): Recipient[] {
  const running = context.running as Watcher[];
  const recipients: Recipient[] = [];
  function offer(recipient: Recipient): void {
    const { watcher } = recipient;
    if (watcher.wantsWrite()) return void recipients.push(recipient);
    charge(COST.skippedWrite);
    watcher.skipWrite(site.route);
    catchUpLater(watcher);
  }
  running.forEach(
    (watcher, index) => running.indexOf(watcher) === index && offer({ watcher, isRunning: true }),
  );
  for (const { watcher: reference, leak } of subscriptions.get(owner) ?? []) {
    const watcher = reference.deref();
    if (watcher && !watcher.judge.isBusy) offer({ watcher, isRunning: false, leak });
  }
  return recipients;
}

const isOwnSite = (site: Site, { target }: Watcher): boolean =>
  ownFunctionsOf(target).some(({ source }) => isInSource(site, source));

/** An object's own async code that has no wrapper, such as a `_method`, may go on after its next `await`. */
const writerAt = (site: Site, watcher: Watcher): PlannedWrite['writer'] =>
  site.isInAsyncFunction ? { ownCode: () => (isOwnSite(site, watcher) ? 'async' : undefined) } : undefined;

/** A traced write, from just before it happens. */
export class TracedWrite {
  private readonly site: Site;
  private readonly plan: Plan;
  /** The hook that the site called. */
  private readonly entry: AnyFunction;
  private readonly before: Held;
  private readonly reports: { watcher: Watcher; inside: boolean; operations: number; finish: FinishWrite }[];
  private fullStack: Trace | undefined = undefined;

  constructor(site: Site, plan: Plan, recipients: readonly Recipient[], entry: AnyFunction) {
    const { slot, verb, args } = plan;
    this.site = site;
    this.plan = plan;
    this.entry = entry;
    this.before = slot.save();
    this.reports = recipients.map(({ watcher, isRunning, leak }) => {
      const own = isRunning ? {} : this.findAsyncMethod(watcher);
      const inside = !!own;
      const at = !inside && !site.isLong && watcher.wantsStack() ? this.stack : site.place;
      const via = leak ? { ...site.route, leak: leak.leak } : site.route;
      const { before } = this;
      const { throughThis } = site;
      const write = {
        slot,
        verb,
        args,
        before,
        via,
        inside,
        method: own?.name,
        trace: at,
        writer: inside ? undefined : writerAt(site, watcher),
        traced: true,
        throughThis,
      };
      return {
        watcher,
        inside,
        operations: watcher.untracedOperations,
        finish: watcher.beginWrite(write, entry, 'soon'),
      };
    });
  }

  private get stack(): Trace {
    return (this.fullStack ??= trace(this.entry));
  }

  finish(): void {
    const { slot } = this.plan;
    const after = slot.save();
    if (isSame(this.before, after)) return;
    for (const { watcher, inside, operations, finish } of this.reports) {
      if (inside) this.addToState(watcher);
      subscribe(watcher, slot.key);
      for (const value of after) subscribe(watcher, value);
      // A stand-in or a wrapper that the write went through has reported it already.
      if (inside || watcher.untracedOperations === operations) finish(after, 'soon');
    }
  }

  /** Whether the write may continue one of the pending calls, and if it is known, which method's. */
  private findAsyncMethod(watcher: Watcher): { name?: unknown } | undefined {
    const { site, entry } = this;
    const { pendingCalls } = watcher.judge;
    if (!pendingCalls.size) return undefined;
    for (const { callee, operation } of pendingCalls)
      if (callee.fn && isInSource(site, Function.prototype.toString.call(callee.fn)))
        return { name: operation.key };
    charge(2 * COST.stack);
    const call = pendingCallOn(watcher, this.stack);
    if (call) return { name: call.operation.key };
    const isOwn =
      site.throughThis ||
      this.plan.slot.form === 'name' ||
      isOwnSite(site, watcher) ||
      findOwnCode(watcher, { entry, earlier: this.stack }) === 'async';
    return isOwn ? {} : undefined;
  }

  /** What an object's methods write is its state from then on. */
  private addToState(watcher: Watcher): void {
    const { site } = this;
    const { slot, read } = this.plan;
    if (read) {
      subscribeTo(slot.owner, watcher);
      return nameRoot(watcher, slot.key as string, read);
    }
    subscribe(watcher, slot.owner);
    if (site.isRoot) nameRoot(watcher, site.name, weakly(slot.owner));
  }
}

function weakly(object: object): () => unknown {
  const reference = new WeakRef(object);
  return () => reference.deref();
}
