import { trace, type AnyFunction, type Trace } from '../../../../core/src/index.ts';
import { findRoutes } from '../../evidence/contents.ts';
import type { Slot } from '../../evidence/slots.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import type { Verb } from '../../evidence/write-log.ts';
import { currentTurn } from '../../rules/context.ts';
import type { Alarm } from '../../rules/occasion.ts';
import { ROOT } from '../../rules/route.ts';
import { findOwnCode } from '../own-code.ts';
import { isShared, ownersOf, type View } from './view.ts';

const WRITE_FRAMES = 10;

export const isWatched = (view: View): boolean => !!(view.watcher ?? view.routes);

/** A child that was taken out of the object is no longer its business. */
function isDetached({ judge, target }: Watcher, child: object): boolean {
  return judge.rules.some((rule) => rule.violation) && !findRoutes([[ROOT, target]], [child]).has(child);
}

/**
 * Call just before changing `slot`, and call the result once it has changed. That checks the watchers that were
 * reached through properties, and may throw; those reached through a leak are checked later.
 */
export function beginWrite(
  view: View,
  slot: Slot,
  entry: AnyFunction,
  verb: Verb,
  args: unknown[],
): () => void {
  const owners = ownersOf(view).filter(([watcher]) => !watcher.judge.depth);
  if (!owners.length) return () => {};
  const before = slot.save();
  let at: Trace | undefined;
  const reports = owners.map(([watcher, via]) => {
    // Unless an outsider has just read it, the writer may be a timer of the object's own, half-way through.
    const maybeOwn = !!via.parent && isShared(view) && via.turn !== currentTurn();
    const inFlight = watcher.judge.inFlight > 0;
    const judged = via.leak || inFlight || maybeOwn ? 'soon' : 'now';
    if (judged === 'soon' || watcher.wantsStack()) at ??= trace(entry, WRITE_FRAMES);
    const inside =
      inFlight &&
      (maybeOwn || findOwnCode({ target: watcher.target, entry, earlier: at, inFlight }) === 'async');
    const finish = watcher.beginWrite({ slot, via, trace: at, inside, verb, args, judged }, entry);
    return { finish, isOurs: () => !via.parent || !isDetached(watcher, view.raw), judged };
  });

  return () => {
    const after = slot.save();
    let alarm: Alarm | undefined;
    for (const { finish, isOurs, judged } of reports) {
      const raised = finish(before, after, !alarm && judged === 'now' && isOurs());
      alarm ??= raised;
    }
    alarm?.raise(entry);
  };
}
