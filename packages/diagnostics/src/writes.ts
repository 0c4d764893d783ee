import { hub, preview, trace, type AnyFunction, type Preview, type Trace } from '../../core/src/index.ts';
import { extend, isRunnable, routeCode, routeText, type Route } from './route.ts';
import type { Slot } from './slots.ts';
import { codeOf, publishActivity, takeTurn } from './timeline.ts';
import { reaches } from './unwrap.ts';
import { currentTurn } from './context.ts';
import { isShared, ownersOf, type View } from './view.ts';
import type { Alarm } from './watcher.ts';

/** A write that the invariants have not judged yet. */
export interface PendingWrite {
  slot: Slot;
  undo: () => void;
  route: Route;
  trace: Trace | undefined;
}

/** How a write was spelt: an assignment, a `delete`, a definition, or a call of the method with this name. */
export type Verb = '=' | 'delete' | 'define' | { method: string };

export const isWatched = (view: View): boolean => !!(view.watcher ?? view.routes);

export const previewSlot = (slot: Slot, route: Route): Preview => preview(slot.read(), routeText(route));

function spell(owner: Route, key: unknown, verb: Verb, args: unknown[]): { code: string; exact: boolean } {
  const target = routeCode(typeof verb === 'object' ? owner : extend(owner, 'property', key));
  const { text, exact: valuesExact } = codeOf(args, typeof key === 'string' ? `${target}.${key}` : target);
  const exact = valuesExact && isRunnable(target);
  if (typeof verb === 'object') return { code: `${target}.${verb.method}(${text})`, exact };
  return verb === 'delete'
    ? { code: `delete ${target}`, exact }
    : { code: `${target} = ${text}`, exact: exact && verb === '=' };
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
  const owners = ownersOf(view).filter(([watcher]) => !watcher.depth);
  if (!owners.length) return () => {};
  const undo = slot.save();
  const writes = owners.map(([watcher, owner]) => {
    const route = slot.form ? extend(owner, slot.form, slot.key) : owner;
    const shown = hub.recorders
      ? { before: previewSlot(slot, route), ...spell(owner, slot.key, verb, args) }
      : undefined;
    return { watcher, owner, route, shown };
  });

  return () => {
    let writtenAt: Trace | undefined;
    let alarm: Alarm | undefined;
    for (const { watcher, owner, route, shown } of writes) {
      // Unless an outsider has just read it, the writer may be a timer of the object's own, half-way through.
      const maybeInside = !!owner.parent && isShared(view) && owner.turn !== currentTurn();
      const deferred = !!route.leak || watcher.inFlight > 0 || maybeInside;
      const sequence = takeTurn(watcher);
      if (deferred || sequence) writtenAt ??= trace(entry, 6);
      if (sequence && shown) {
        const { before, ...code } = shown;
        const write = { path: routeText(route), before, after: previewSlot(slot, route) };
        publishActivity(watcher, sequence, writtenAt, { kind: 'write', ...code, writes: [write] });
      }
      watcher.remember({ slot, undo, route, trace: writtenAt });
      if (deferred) watcher.checkSoon(route);
      else {
        // A child that was taken out of the object is no longer its business.
        const detached = owner.parent && watcher.isBroken() && !reaches(watcher.target, view.raw);
        const raised = watcher.check(route, entry, !alarm && !detached);
        alarm ??= raised;
      }
    }
    alarm?.raise(entry);
  };
}
