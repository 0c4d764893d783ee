import { trace, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { findRoutes } from '../../evidence/contents.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import type { PlannedWrite } from '../../evidence/write-log.ts';
import { keepingRegExpState } from '../../rules/regexp-state.ts';
import { ROOT } from '../../rules/route.ts';
import { currentTurn } from '../../rules/scheduling.ts';
import type { PendingError } from '../../rules/trigger.ts';
import { findOwnCode, pendingCallOn } from '../own-code.ts';
import type { Owner } from './owners.ts';
import { isShared, type StandIn } from './stand-in.ts';

const WRITE_FRAMES = 10;

type Write = Pick<PlannedWrite, 'slot' | 'verb' | 'args'>;

/** A child that was taken out of the object is no longer its business. */
function isDetached({ rules, target }: Watcher, child: object): boolean {
  return rules.some((rule) => rule.violation) && !findRoutes([[ROOT, target]], [child]).has(child);
}

function beginForOwners(standIn: StandIn, owners: Owner[], write: Write, entry: AnyFunction): () => void {
  const before = write.slot.save();
  let at: Trace | undefined;
  const reports = owners.flatMap(([watcher, via]) => {
    // Unless an outsider has just read it, the writer may be a timer of the object's own, half-way through.
    const maybeOwn = !!via.parent && isShared(standIn) && via.turn !== currentTurn();
    const isPending = watcher.judge.hasPendingCalls;
    const timing = via.leak || isPending || maybeOwn ? 'soon' : 'now';
    if (timing === 'soon' && !watcher.wantsWrite()) return (watcher.skipWrite(via), []);
    if (timing === 'soon' || watcher.wantsStack()) at ??= trace(entry, WRITE_FRAMES);
    const inside = isPending && (maybeOwn || findOwnCode(watcher, { entry, earlier: at }) === 'async');
    const method = inside ? pendingCallOn(watcher, at!)?.operation.key : undefined;
    const finish = watcher.beginWrite({ ...write, before, via, trace: at, inside, method }, entry, timing);
    return { finish, timing, isOurs: () => !via.parent || !isDetached(watcher, standIn.raw) };
  });

  return () => {
    const after = write.slot.save();
    let first: PendingError | undefined;
    for (const { finish, timing, isOurs } of reports) {
      const pending = finish(after, timing === 'soon' ? timing : !first && isOurs() ? 'throw' : 'report');
      first ??= pending;
    }
    first?.raise(entry);
  };
}

/**
 * Call just before a write, and call the result once it has happened. That checks the watchers that were reached
 * through properties, and may throw; those reached through a leak are checked later.
 */
export function beginWrite(standIn: StandIn, write: Write, entry: AnyFunction): (() => void) | undefined {
  const owners = standIn.owners.toReportTo().filter(([watcher]) => !watcher.judge.isBusy);
  if (!owners.length) return undefined;
  const finish = keepingRegExpState(() => beginForOwners(standIn, owners, write, entry));
  return () => keepingRegExpState(finish);
}
