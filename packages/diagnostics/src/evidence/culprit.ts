// Finds the write that broke a rule. A write is blamed only on proof, never for being the latest, and the search
// never writes to the program's state.
import { locate } from '../../../core/src/index.ts';
import type { Failure } from '../rules/trigger.ts';
import { Overlay } from './overlay.ts';
import { RuleRun } from './rule-run.ts';
import type { RecordedWrite, WriteLog } from './write-log.ts';

/** The most values that all the trials of one search may read. */
const MAX_TRIAL_READS = 500_000;

/** The writes that can have broken a rule, oldest first. The first is `proven` to have, or none is. */
export interface Suspects {
  writes: RecordedWrite[];
  proven: boolean;
}

export function lineOf({ trace }: RecordedWrite): string {
  const place = locate(trace);
  return `${place?.file}:${place?.line}`;
}

/** Whether something that no recorded write explains has changed a value that `matters`. */
function hasUnseenChange(
  { snapshot, writes }: WriteLog,
  matters: (owner: object, key: unknown) => boolean,
): boolean {
  if (!snapshot) return false;
  // A write that cannot be undone, such as one to a Vue ref, changes more than its slot says.
  const isExplained = writes.some(({ slot }) => !slot.undo && slot.form !== 'name');
  return !isExplained && snapshot.differs(Overlay.without(writes).copies, matters);
}

/** For a transparent rule: undoes the writes on an overlay, newest first, until the rule holds. */
function searchOverlay(
  log: WriteLog,
  { rule }: Failure,
  target: object,
  present: RuleRun,
): Suspects | undefined {
  const { writes } = log;
  let readsLeft = MAX_TRIAL_READS;
  function trial(overlay: Overlay): RuleRun | undefined {
    const run = new RuleRun(rule, target, { overlay, maxReads: readsLeft });
    readsLeft -= run.readCount;
    return run.isOpaque || run.wasCutShort ? undefined : run;
  }

  const overlay = new Overlay();
  let run = present;
  let first = writes.length;
  while (run.fault && first > 0) {
    const write = writes[--first]!;
    const isUndone = overlay.undo(write);
    // The verdict can change only with a value that the rule read.
    if (!run.dependsOn(write)) continue;
    const next = isUndone && trial(overlay);
    if (!next) return undefined;
    run = next;
  }
  // It fails without them all. But the rule may also reach, through a closure, an object that the spies never met.
  if (run.fault)
    return { writes: writes.filter(({ slot }) => !present.keysRead.has(slot.owner)), proven: false };

  const culprit = writes[first]!;
  const later = writes.slice(first + 1).filter((write) => present.dependsOn(write));
  const line = later.length ? lineOf(culprit) : '';
  const ofItsLine = [culprit, ...later.filter((write) => lineOf(write) === line)];
  // The first to break the rule may be half of a correct pair, whose other half came wrong. Undoing it alone tells.
  const alone = new Overlay();
  const explainsAll =
    ofItsLine.length > later.length ||
    (ofItsLine.toReversed().every((write) => alone.undo(write)) &&
      ((next) => !!next && !next.fault)(trial(alone)));
  const proven = explainsAll && !hasUnseenChange(log, (owner, key) => present.hasRead(owner, key));
  return { writes: [culprit, ...later], proven };
}

/** For an opaque rule: finds the writes between the last probe in which it held and the next, in which it failed. */
function searchProbes(log: WriteLog, { rule, fault, trigger }: Failure): Suspects {
  let span: RecordedWrite[] = [];
  let [heldAtStart, failedAtEnd] = [false, false];
  for (const write of log.writes) {
    const [before, after] = [write.verdictsBefore?.held(rule, fault), write.verdictsAfter?.held(rule, fault)];
    if (before) [span, heldAtStart, failedAtEnd] = [[], true, false];
    else if (before === false) failedAtEnd = true;
    if (!failedAtEnd) span.push(write);
    if (after) [span, heldAtStart, failedAtEnd] = [[], true, false];
    else if (after === false) failedAtEnd = true;
  }
  // A lone write needs no probe after it, unless something else has changed too. Judged at once, it needs none at all.
  const isLone =
    span.length === 1 && ((heldAtStart && !!span[0]!.verdictsBefore) || log.writes[0] === trigger.write);
  return { writes: span, proven: isLone && (failedAtEnd || !hasUnseenChange(log, () => true)) };
}

/** `present` is a transparent run of the rule on the present state, if there is one. */
export function findSuspects(
  log: WriteLog,
  failure: Failure,
  target: object,
  present: RuleRun | undefined,
): Suspects {
  const { rule, fault } = failure;
  // The rule was broken already, and only its message is new, so no write made it stop holding.
  if (rule.violation && !fault.identity)
    return { writes: log.writes.filter((write) => present?.dependsOn(write) ?? true), proven: false };
  const found = (present && searchOverlay(log, failure, target, present)) ?? searchProbes(log, failure);
  // A write that was not recorded may have come later, unless this one is being judged as it happens.
  return log.isIncomplete && found.writes[0] !== failure.trigger.write ? { ...found, proven: false } : found;
}
