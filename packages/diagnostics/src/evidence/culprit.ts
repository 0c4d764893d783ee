// Finds the write that broke a rule. A write is blamed only on proof, never for being the latest, and the search
// never writes to the program's state.
import { locate } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import type { Failure } from '../rules/trigger.ts';
import type { Verdicts } from '../rules/verdicts.ts';
import type { Dependencies } from './dependencies.ts';
import { isNamedBy, type Evidence } from './describe-writes.ts';
import { comparableCopies, Overlay } from './overlay.ts';
import { RuleRun } from './rule-run.ts';
import { isSame } from './slots.ts';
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
  const copies = comparableCopies(writes);
  return !!copies && snapshot.differs(copies, matters);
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
  // The rule fails even with every write undone. Only a write to an object that it reads through a closure is left.
  if (run.fault)
    return { writes: writes.filter(({ slot }) => !present.keysRead.has(slot.owner)), proven: false };

  const culprit = writes[first]!;
  const later = writes.slice(first + 1).filter((write) => present.dependsOn(write));
  const line = later.length ? lineOf(culprit) : '';
  const ofItsLine = [culprit, ...later.filter((write) => lineOf(write) === line)];
  // The first to break the rule may be half of a correct pair, whose other half came wrong. Undoing it alone tells.
  const alone = new Overlay();
  const holdsWithoutLine = (): boolean => {
    const run = ofItsLine.toReversed().every((write) => alone.undo(write)) && trial(alone);
    return !!run && !run.fault;
  };
  const explainsAll = ofItsLine.length > later.length || holdsWithoutLine();
  const proven = explainsAll && !hasUnseenChange(log, (owner, key) => present.hasRead(owner, key));
  return { writes: [culprit, ...later], proven };
}

/** The writes after the last probe in which the rule held, up to the next probe in which it failed. */
function writesBetweenProbes(
  log: WriteLog,
  { rule, fault }: Failure,
): { writes: RecordedWrite[]; isClosed: boolean } {
  let writes: RecordedWrite[] = [];
  let sinceProbe: RecordedWrite[] = [];
  let isClosed = false;
  function note(verdicts: Verdicts | undefined): void {
    const held = verdicts?.held(rule, fault);
    if (held === undefined) return;
    if (held) writes = [];
    [isClosed, sinceProbe] = [!held, []];
  }
  for (const write of log.writes) {
    note(write.verdictsBefore);
    (isClosed ? sinceProbe : writes).push(write);
    note(write.verdictsAfter);
  }
  // Two writes that no probe came between may have repaired the rule and broken it again.
  return sinceProbe.length > 1
    ? { writes: [...writes, ...sinceProbe], isClosed: false }
    : { writes, isClosed };
}

/** For an opaque rule: rules out writes by the probes, and by what the rule can read. One that is left is the culprit. */
function searchByElimination(evidence: Evidence, failure: Failure, dependencies: Dependencies): Suspects {
  const { log } = evidence;
  const between = writesBetweenProbes(log, failure);
  const writes = between.writes.filter(dependencies.mayReadTest(evidence));
  const [first] = writes;
  const line = first && lineOf(first);
  if (!first || writes.some((write) => lineOf(write) !== line)) return { writes, proven: false };
  if (between.isClosed) return { writes, proven: true };
  // Untraced code may have made the real change: to the same slot, elsewhere in the state, or before this write.
  const last = writes.at(-1)!;
  const isOverwritten = !last.slot.wide && !isSame(last.slot.save(), last.after);
  const seesOtherChanges = !!first.verdictsBefore || (!!context.tracer && !!log.snapshot);
  const isRelevant = seesOtherChanges || isNamedBy(evidence, first, dependencies);
  return { writes, proven: isRelevant && !isOverwritten && !hasUnseenChange(log, () => true) };
}

export function findSuspects(evidence: Evidence, failure: Failure, dependencies: Dependencies): Suspects {
  const { log, target } = evidence;
  const { rule, fault } = failure;
  // The rule was broken already, and only its message is new, so no write made it stop holding.
  if (rule.violation && !fault.identity)
    return { writes: log.writes.filter(dependencies.mayReadTest(evidence)), proven: false };
  const present = dependencies.transparentRun;
  const found =
    (present && searchOverlay(log, failure, target, present)) ??
    searchByElimination(evidence, failure, dependencies);
  // A write that was not recorded may have come later, unless this one is being judged as it happens.
  return log.isIncomplete && found.writes[0] !== failure.trigger.write ? { ...found, proven: false } : found;
}
