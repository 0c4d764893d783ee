import { trace, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { isSame, type Slot } from '../../evidence/slots.ts';
import { tracing, type Watcher } from '../../evidence/watcher.ts';
import type { Verb } from '../../evidence/write-log.ts';
import type { Route } from '../../rules/route.ts';
import { findOwnCode, ownFunctionsOf } from '../own-code.ts';
import { attend, claim, claims, nameRoot } from './attention.ts';
import type { Site } from './sites.ts';

/** Traced code calls it once the write has happened. */
export type Done = () => void;

export interface TracedWrite {
  site: Site;
  /** The hook that the site called. */
  entry: AnyFunction;
  slot: Slot;
  verb: Verb;
  args?: readonly unknown[];
  /** Set when the slot is a variable or a private field, which no path leads to. */
  hiddenName?: string;
}

/** With an async call in flight, a write is that call's if it comes from the object's own source or stack. */
function isContinuation({ target }: Watcher, { site, entry, hiddenName }: TracedWrite): boolean {
  if (
    site.throughThis ||
    hiddenName ||
    ownFunctionsOf(target).some(({ source }) => source.includes(`"${site.id} `))
  )
    return true;
  return findOwnCode({ target, entry, inFlight: true }) === 'async';
}

/** The watchers that a write concerns: those whose calls are running, and those that attend to its owner. */
function concerned(owner: object): Map<Watcher, Route | undefined> {
  const found = new Map<Watcher, Route | undefined>();
  for (const watcher of tracing.running) found.set(watcher, undefined);
  for (const { watcher: reference, leak } of claims.get(owner) ?? []) {
    const watcher = reference.deref();
    if (watcher && !watcher.judge.depth) found.set(watcher, leak);
  }
  return found;
}

/** What an object's methods write is its state from then on. */
function adopt(watcher: Watcher, { site, slot, hiddenName }: TracedWrite): void {
  if (hiddenName) {
    claim(slot.owner, [{ watcher: watcher.reference, leak: undefined }]);
    return nameRoot(watcher, hiddenName, () => slot.read());
  }
  attend(watcher, slot.owner);
  if (!site.isRoot) return;
  const reference = new WeakRef(slot.owner);
  nameRoot(watcher, site.name, () => reference.deref());
}

/** Notes what a slot holds before a write, for each watcher that it concerns. */
export function recordWrite(write: TracedWrite): Done | undefined {
  const { site, entry, slot, verb, args } = write;
  const watchers = concerned(slot.owner);
  if (!watchers.size) return undefined;
  const before = slot.save();
  let stack: Trace | undefined;
  const reports = Array.from(watchers, ([watcher, leak]) => {
    const { judge } = watcher;
    const inside = judge.depth > 0 || (judge.inFlight > 0 && isContinuation(watcher, write));
    const at = !inside && !site.isLong && watcher.wantsStack() ? (stack ??= trace(entry)) : site.place;
    const via = leak ? { ...site.route, leak: leak.leak } : site.route;
    const intent = { slot, via, verb, args, inside, trace: at, traced: true, throughThis: site.throughThis };
    return {
      watcher,
      inside,
      operations: judge.operations,
      finish: watcher.beginWrite({ ...intent, judged: 'soon' }, entry),
    };
  });

  return () => {
    const after = slot.save();
    if (isSame(before, after)) return;
    for (const { watcher, inside, operations, finish } of reports) {
      if (inside) adopt(watcher, write);
      attend(watcher, slot.key);
      for (const value of after) attend(watcher, value);
      // A stand-in or a wrapper that the write went through has told of it already.
      if (inside || watcher.judge.operations === operations) finish({ before, after });
    }
  };
}
