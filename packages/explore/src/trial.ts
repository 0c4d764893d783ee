import {
  isDevelopment,
  messageOf,
  print,
  raw,
  ViolationError,
  type Violation,
} from '../../core/src/index.ts';
import { refuserOf, watch } from '../../diagnostics/src/index.ts';

export type Subject = Record<string, (...args: unknown[]) => unknown>;

export type Outcome =
  | { kind: 'accepted'; result: unknown }
  | { kind: 'refused' }
  | { kind: 'finding'; message: string; error: unknown };

export async function createSubject(create: () => unknown): Promise<Subject> {
  if (!isDevelopment())
    throw new Error('Checks are off in production, so nothing could be found. Call enableChecks() first.');
  const created = await create();
  if (Object(created) !== created)
    throw new TypeError(`create must return an object, got ${print(created).text}`);
  // Reporting, so that a rule that is broken from the start is a finding like any other.
  return watch(created as object, { mode: 'report' }) as Subject;
}

/** Whether `method` itself turned the call down. If a function that it called did, that is a bug in `method`. */
function isRefusal(
  violation: Violation,
  subject: Subject,
  method: string | undefined,
  assertsAreBugs: boolean,
): boolean {
  if (violation.kind === 'assertion') return !assertsAreBugs;
  if (violation.blame !== 'caller') return false;
  if (method === undefined) return true;
  const fn = raw(raw(subject)[method]);
  const refuser = refuserOf.get(violation);
  // `is.valid` knows only the name of the function that called it.
  return refuser ? refuser === fn : [method, fn?.name].includes(violation.subject.split('.').at(-1));
}

export function brokenRule(violations: readonly Violation[]): Outcome | undefined {
  const broken = violations.find(({ kind }) => kind === 'invariant' || kind === 'postcondition');
  return broken && { kind: 'finding', message: broken.message, error: new ViolationError(broken) };
}

/** Runs one step, and says what came of it. `method` is read afterwards, since a step may only then be known. */
export async function attempt(
  subject: Subject,
  action: () => unknown,
  method: () => string | undefined,
  violations: Violation[],
  assertsAreBugs: boolean,
): Promise<Outcome> {
  violations.length = 0;
  let outcome: Outcome;
  try {
    // Awaiting also lets the check of a leaked write run.
    outcome = { kind: 'accepted', result: await action() };
  } catch (error) {
    const { violation } = (error ?? {}) as { violation?: Violation };
    const refused = violation && isRefusal(violation, subject, method(), assertsAreBugs);
    outcome = refused ? { kind: 'refused' } : { kind: 'finding', message: messageOf(error), error };
  }
  return outcome.kind === 'finding' ? outcome : (brokenRule(violations) ?? outcome);
}
