// Makes up for writes that were not recorded: they may have broken a rule, and may have added objects to the state.
import { after, liveSubjects } from '../../../../core/src/index.ts';
import { Watcher } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import { label } from '../../rules/route.ts';

const SLICE_MS = 5;
/** After a slice of work, the wait is this many times as long. */
const REST_FACTOR = 9;
const LEAST_REST_MS = 50;

/** The watchers whose state must be looked through again. `isResting` is set between two slices. */
const backlog = { watchers: new Set<WeakRef<Watcher>>(), isResting: false };

export const liveWatchers = (): Watcher[] => liveSubjects().filter((subject) => subject instanceof Watcher);

function recheck({ judge }: Watcher): void {
  judge.checkPostponed();
  // A rule that is waiting has its own check to come.
  if (!judge.rules.some((rule) => rule.waiting))
    judge.check({ operation: label('unrecorded writes'), isBlamedOnlyOnProof: true }, 'recheck');
}

function rest(ms: number): void {
  backlog.isResting = true;
  after(() => ((backlog.isResting = false), workOnBacklog()), ms).unref?.();
}

function workOnBacklog(): void {
  if (backlog.isResting || context.recording.paused || !backlog.watchers.size) return;
  const start = performance.now();
  for (const reference of backlog.watchers) {
    backlog.watchers.delete(reference);
    const watcher = reference.deref();
    watcher?.rescan();
    if (watcher) recheck(watcher);
    if (performance.now() - start > SLICE_MS) return rest((performance.now() - start) * REST_FACTOR);
  }
}

/** For one watcher that had too many writes. */
export function catchUpLater({ reference }: Watcher): void {
  backlog.watchers.add(reference);
  if (!backlog.isResting) rest(LEAST_REST_MS);
}

/** For the end of a pause, in which any object may have been written. */
export function catchUpAll(): void {
  for (const watcher of liveWatchers()) {
    backlog.watchers.add(watcher.reference);
    recheck(watcher);
  }
  workOnBacklog();
}
