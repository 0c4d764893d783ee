// Turns a rule's failure into a violation, and a violation into the error to throw.
import {
  announce,
  attachViolation,
  createViolation,
  locate,
  notice,
  repeat,
  ViolationError,
  type Violation,
  type ViolationFacts,
} from '../../../core/src/index.ts';
import { addFacts, errorFor } from './assertion.ts';
import type { Fault } from './fault.ts';
import type { Rule } from './rule.ts';
import type { JudgedObject, PendingError, Response } from './trigger.ts';

/** A message that holds values may differ in every run. Past this many, a new one replaces the latest. */
export const MAX_OPEN_VIOLATIONS = 20;

export const isReported = (rule: Rule, fault: Fault): boolean =>
  rule.indexOf(fault) >= 0 || (!fault.identity && rule.open.length >= MAX_OPEN_VIOLATIONS);

/** Counts one more sighting of a failure that was reported before. */
export function reportAgain(rule: Rule, fault: Fault, response: Response): Violation {
  const known = rule.open.splice(rule.indexOf(fault), 1)[0]!;
  const violation = { ...(response === 'recheck' ? known : repeat(known)), message: fault.message! };
  rule.open.push(violation);
  return violation;
}

export function report(
  object: JudgedObject,
  { rule, fault }: { rule: Rule; fault: Fault },
  facts: Partial<ViolationFacts>,
  response: Response,
): Violation {
  const ruleLocation = fault.ruleLocation ?? facts.ruleLocation ?? locate(rule.declaredAt);
  const violation = createViolation({
    kind: 'invariant',
    message: fault.message!,
    subject: object.name,
    subjectId: object.id,
    sequence: object.operations,
    rule: rule.name,
    location: ruleLocation,
    note: fault.note,
    ...(fault.identity && { path: fault.path, records: fault.records }),
    ...facts,
    ruleLocation,
  });
  rule.add(fault, violation);
  announce(violation, { passedOn: response === 'throw' || response === 'collect', lasting: true });
  return violation;
}

/** Says once that a rule is still waiting, so that it is not taken to hold. */
export function reportNotJudged(object: JudgedObject, { name, waiting }: Rule): void {
  if (!waiting || waiting.isAnnounced) return;
  waiting.isAnnounced = true;
  const why = 'it does not hold, but an async call that has not settled may be half-way through a change';
  notice(`Invariant "${name}" of ${object.name} was not judged: ${why}.`, object.id);
}

export function pendingError(object: JudgedObject, violation: Violation, { error }: Fault): PendingError {
  return {
    raise(entry) {
      const isOwn =
        object.settings.compatible && error instanceof Error && !(error instanceof ViolationError);
      const thrown = isOwn ? error : errorFor(violation, entry, error);
      attachViolation(thrown, violation);
      addFacts(thrown, violation);
      throw thrown;
    },
  };
}
