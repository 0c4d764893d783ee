// Says what can be proven of a failure's cause: a call, a write, or else the span in which the rule broke.
import {
  entryOf,
  framesOf,
  LISTED_CAUSES,
  trace,
  type ViolationFacts,
  type Write,
} from '../../../core/src/index.ts';
import { routeText } from '../rules/route.ts';
import type { Cause, Failure, Responsibility } from '../rules/trigger.ts';
import { MAX_CHANGES } from './changes.ts';
import { findSuspects, lineOf } from './culprit.ts';
import { Dependencies } from './dependencies.ts';
import {
  blameWriter,
  describeWrites,
  likeliestFirst,
  operationOf,
  placeOf,
  relevantWrites,
  type Evidence,
} from './describe-writes.ts';
import { comparableCopies, Overlay } from './overlay.ts';
import { refund } from './recording.ts';
import { RuleRun } from './rule-run.ts';
import type { RecordedWrite } from './write-log.ts';

type Facts = Partial<ViolationFacts>;

const ALREADY_BROKEN = 'This rule was already broken, with another message.';
const NOT_RECORDED = 'Some writes were not recorded, because recording them was taking too much time.';

/** The investigation of one failure. */
class Investigation implements Cause {
  readonly certainty: Cause['certainty'];
  private readonly evidence: Evidence;
  private readonly failure: Failure;
  private readonly dependencies: Dependencies;
  /** The traced writes of the call that triggered the check. */
  private readonly callWrites: RecordedWrite[];
  private readonly heldBefore: boolean | undefined;
  private readonly responsibility: Responsibility;
  private readonly isCallee: boolean;
  private readonly suspects: RecordedWrite[] = [];
  private readonly culprit: RecordedWrite | undefined;

  constructor(evidence: Evidence, failure: Failure) {
    const { rule, fault, trigger } = failure;
    const { log, target } = evidence;
    this.evidence = evidence;
    this.failure = failure;
    this.dependencies = new Dependencies(rule, target, fault);
    this.callWrites = log.writesOf(trigger);
    // No ordinary run shows a failure that has a note, so neither a preview nor a trial says anything about it.
    this.heldBefore = fault.note ? undefined : (trigger.heldBefore?.(rule, fault) ?? this.holdsWithoutCall());
    this.responsibility = this.heldBefore === false ? 'none' : (trigger.responsibility?.(failure) ?? 'sole');
    this.isCallee = this.heldBefore === true && this.responsibility === 'sole';

    if (!this.isCallee && !fault.note && log.writes.some(({ inside }) => !inside)) {
      const { writes, proven } = findSuspects(evidence, failure, this.dependencies);
      this.suspects =
        this.heldBefore === false ? writes.filter((write) => !this.callWrites.includes(write)) : writes;
      this.culprit = proven && !writes[0]!.inside ? writes[0] : undefined;
    }
    const isPossible =
      trigger.isFirstToFail ||
      this.suspects[0]?.inside === false ||
      (this.heldBefore && this.responsibility !== 'none');
    this.certainty = this.isCallee || this.culprit ? 'proven' : isPossible ? 'possible' : 'none';
  }

  describe(): Facts {
    const { evidence, failure, culprit } = this;
    const { rule, fault } = failure;
    refund();
    const notes = [
      fault.note,
      rule.violation && !fault.identity && !this.isCallee && ALREADY_BROKEN,
      evidence.log.isIncomplete && NOT_RECORDED,
    ].filter(Boolean);
    return {
      ...(culprit ? blameWriter(evidence, culprit) : this.describeOperation()),
      ...this.dependencies.describe(),
      note: notes.join(' ') || undefined,
    };
  }

  /** For a call that had no preview: whether the rule holds on an overlay without the call's writes. */
  private holdsWithoutCall(): true | undefined {
    if (!this.callWrites.length || !this.dependencies.transparentRun) return undefined;
    const maxReads = 10 * this.dependencies.run!.readCount + 100_000;
    const run = new RuleRun(this.failure.rule, this.evidence.target, {
      overlay: Overlay.without(this.callWrites),
      maxReads,
    });
    return (!run.fault && !run.isOpaque && !run.wasCutShort) || undefined;
  }

  private describeOperation(): Facts {
    const { rule, trigger, entry, skippedChecks } = this.failure;
    const allFrames = framesOf((entry ? trace(entry) : trigger.operation.trace) ?? {});
    const { frames, action } = trigger.describe?.(allFrames) ?? { frames: allFrames };
    const place = placeOf(frames);
    const possibleWrites = this.possibleWrites();
    const span = {
      firstSeen: { name: action ?? routeText(trigger.operation), location: place.location },
      lastHeld: rule.lastHeld && operationOf(rule.lastHeld),
      ...(action && { action }),
      ...(possibleWrites.length > 0 && { possibleWrites }),
    };
    const mayBeInnocent =
      ['shared', 'none'].includes(this.responsibility) || skippedChecks > 0 || trigger.isBlamedOnlyOnProof;
    if (!this.isCallee && (mayBeInnocent || possibleWrites.length))
      return {
        ...span,
        changedBetween: true,
        ...(skippedChecks > 0 && !this.heldBefore && { skippedChecks }),
      };
    const changes = this.changes();
    return {
      // A store's update that no line of the user's made has no line.
      ...(trigger.describe !== undefined && { location: undefined }),
      ...place,
      ...span,
      ...(this.isCallee && { blame: 'callee' }),
      ...(changes.length > 0 && { changes }),
    };
  }

  /** The first suspect of each line. If there are too many, those that the rule names come first. */
  private possibleWrites(): Write[] {
    const { evidence, suspects } = this;
    const byLine = new Map<string, RecordedWrite>();
    for (const write of suspects) entryOf(byLine, lineOf(write), () => write);
    const writes = [...byLine.values()];
    const listed =
      writes.length > LISTED_CAUSES ? likeliestFirst(evidence, writes, this.dependencies) : writes;
    return describeWrites(evidence, listed.slice(0, LISTED_CAUSES));
  }

  /** The call's traced writes that the rule depends on, and the changes that no traced write explains. */
  private changes(): Write[] {
    const { evidence, callWrites, dependencies } = this;
    const { trigger } = this.failure;
    const relevant = relevantWrites(evidence, callWrites, dependencies);
    const listed = relevant.length || dependencies.transparentRun ? relevant : callWrites;
    if (!listed.length) return trigger.changes?.() ?? [];
    const copies = comparableCopies(callWrites);
    const unseen = copies && trigger.changes?.(copies);
    return [...describeWrites(evidence, listed.slice(-MAX_CHANGES)), ...(unseen ?? [])].slice(0, MAX_CHANGES);
  }
}

export const findCause = (evidence: Evidence, failure: Failure): Cause =>
  new Investigation(evidence, failure);
