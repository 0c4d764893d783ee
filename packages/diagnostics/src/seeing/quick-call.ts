// A `Call` gathers evidence, and costs several times as much as a simple method. While no evidence is wanted, a
// wrapper does without one, and makes it afterwards only if a rule fails or the result needs following.
import { hub } from '../../../core/src/index.ts';
import type { Watcher } from '../evidence/watcher.ts';
import { context } from '../rules/context.ts';
import type { Route } from '../rules/route.ts';

const { recording } = context;

/** Starts a call that needs no `Call`, and says whether it did. `passQuickCall` or `judge.leaveCall` must end it. */
export function beginQuickCall(watcher: Watcher): boolean {
  const { judge } = watcher;
  if (!judge.isAtRest || context.ruleDepth) return false;
  const wantsEvidence = hub.listeners.length > 0 || context.tracer !== undefined;
  if (wantsEvidence && !recording.paused) return false;
  judge.enterCall();
  // A failure can be laid on this call only if the rules hold as it begins.
  if (!wantsEvidence || judge.rulesHold()) return true;
  judge.leaveCall();
  return false;
}

/** Ends a quick call that has returned, if every rule holds. If not, it must be judged through a late `Call`. */
export function passQuickCall(watcher: Watcher, operation: Route): boolean {
  if (!watcher.judge.rulesHold(operation)) return false;
  watcher.judge.leaveCall();
  watcher.countOperation();
  return true;
}
