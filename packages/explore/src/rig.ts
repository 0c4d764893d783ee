import { isEqual } from 'lodash-es';
import {
  isDevelopment,
  isObject,
  isPromise,
  messageOf,
  print,
  raw,
  ViolationError,
  type Violation,
} from '../../core/src/index.ts';
import { isWatched, refuserOf, watch } from '../../diagnostics/src/index.ts';
import { copyOf } from './sequence.ts';
import { queuedWork } from './turns.ts';
import type { Refusal, Rules } from './types.ts';

export type Subject = Record<string, unknown>;

export type Outcome =
  | { kind: 'accepted'; result: unknown }
  | { kind: 'refused'; byAssert?: string }
  | { kind: 'finding'; message: string; error: unknown };

/** Work that yields each promise that it waits for, so that what follows runs under the guard against hangs too. */
export type Steps<T> = Generator<PromiseLike<unknown> | undefined, T, unknown>;

/** All that a run needs. */
export interface Setup extends Rules<never, unknown> {
  create: (...args: never[]) => unknown;
  isHandle: (result: unknown, method: string) => boolean;
}

type Ending = { value: unknown } | { error: unknown };

const LISTED_ITEMS = 10_000;

class Disagreement extends Error {}
/** The object and the model both threw, and alike. */
class SharedRefusal extends Error {}

const finding = (error: unknown): Outcome => ({ kind: 'finding', message: messageOf(error), error });

function endingOf(target: Subject, method: string, args: unknown[]): Ending | Promise<Ending> {
  try {
    const member = target[method];
    const value: unknown = typeof member === 'function' ? member.apply(target, args) : member;
    return isPromise(value)
      ? value.then(
          (settled) => ({ value: settled }),
          (error: unknown) => ({ error }),
        )
      : { value };
  } catch (error) {
    return { error };
  }
}

function listed(value: unknown): unknown {
  if (!isObject(value) || !('next' in value && Symbol.iterator in value) || typeof value.next !== 'function')
    return value;
  const items: unknown[] = [];
  for (const item of value as Iterable<unknown>) if (items.push(item) === LISTED_ITEMS) break;
  return items;
}

const violationOf = (error: unknown): Violation | undefined =>
  (error as { violation?: Violation } | null)?.violation;
const nameOf = (error: unknown): string | undefined => (error as Error | null)?.name;
const endingText = (ending: Ending): string =>
  'error' in ending
    ? `threw ${nameOf(ending.error) ?? 'a value'}: ${messageOf(ending.error)}`
    : `returned ${print(ending.value).text}`;

function matches(refusal: Refusal, error: unknown): boolean {
  const isClass = refusal === Error || refusal.prototype instanceof Error || /^class\b/.test(String(refusal));
  return isClass ? error instanceof refusal : !!(refusal as (error: unknown) => unknown)(error);
}

/** One object with its model. It makes calls on both, and judges them. */
export class Rig {
  readonly subject: Subject;
  private readonly model: Subject | undefined;
  private readonly setup: Setup;
  private readonly violations: Violation[];
  private readonly invariants: [string, (subject: never, model: unknown) => unknown][];
  /** For each object that the subject returned, what the model did. */
  private readonly twins = new Map<unknown, unknown>();

  private constructor(setup: Setup, created: object, model: unknown, violations: Violation[]) {
    const watched = isWatched(created);
    // Reporting, so that a rule that is broken from the start is a finding like any other.
    this.subject = (watched ? watch(created, { mode: 'report' }) : created) as Subject;
    this.model = model as Subject | undefined;
    this.setup = setup;
    this.violations = violations;
    this.invariants = Object.entries(setup.invariants ?? {});
    const { diagnostics } = created as Subject;
    if (!watched && typeof diagnostics === 'function')
      this.invariants.push(['diagnostics', () => diagnostics.call(created) as unknown]);
  }

  static *open(setup: Setup, args: readonly unknown[], violations: Violation[]): Steps<Rig> {
    if (!isDevelopment())
      throw new Error('Checks are off in production, so nothing could be found. Call enableChecks() first.');
    violations.length = 0;
    const made = setup.create(...(copyOf(args) as never[]));
    const created = isPromise(made) ? yield made : made;
    if (!isObject(created)) throw new TypeError(`create must return an object, got ${print(created).text}`);
    const modelled = setup.model?.(...(copyOf(args) as never[]));
    const model = isPromise(modelled) ? yield modelled : modelled;
    if (setup.model && !isObject(model))
      throw new TypeError(`model must return an object, got ${print(model).text}`);
    return new Rig(setup, created, model, violations);
  }

  static refusesCreation({ refusals }: Setup, error: unknown): boolean {
    const violation = violationOf(error);
    return violation?.blame === 'caller' || !!refusals?.some((refusal) => matches(refusal, error));
  }

  /** The model's size if it tells one, and otherwise the object's. */
  size(): number | undefined {
    for (const owner of [this.model, raw(this.subject)]) {
      const size = owner?.size ?? owner?.length;
      if (Number.isSafeInteger(size)) return Math.min(size as number, LISTED_ITEMS);
    }
    return undefined;
  }

  /** Calls a method, or reads a property, on both. It gives the object's result, and throws if they disagree. */
  call(method: string, args: unknown[]): unknown {
    const { model, subject } = this;
    if (!model || !(method in model)) {
      const member = subject[method];
      return typeof member === 'function' ? member.apply(subject, args) : member;
    }
    const modelArgs = copyOf(args, (value) => this.twins.get(value));
    const follow = (actual: Ending): unknown => {
      if ('error' in actual && this.isRefusal(actual.error, method)) throw actual.error;
      const expected = endingOf(model, method, modelArgs);
      return isPromise(expected)
        ? expected.then((ending) => this.compare(method, actual, ending))
        : this.compare(method, actual, expected);
    };
    const actual = endingOf(subject, method, args);
    return isPromise(actual) ? actual.then((ending) => follow(ending)) : follow(actual);
  }

  /** Runs one step, and says what came of it. `method` is read afterwards, since a step may only then be known. */
  *attempt(action: () => unknown, method: () => string | undefined): Steps<Outcome> {
    this.violations.length = 0;
    let outcome: Outcome;
    try {
      const queued = queuedWork();
      const value = action();
      // A turn lets the check of a leaked write run.
      outcome = {
        kind: 'accepted',
        result: isPromise(value) || queuedWork() !== queued ? yield Promise.resolve(value) : value,
      };
    } catch (error) {
      if (!(error instanceof SharedRefusal) && !this.isRefusal(error, method())) return finding(error);
      const violation = violationOf(error);
      outcome = {
        kind: 'refused',
        byAssert: violation?.kind === 'assertion' ? violation.message : undefined,
      };
    }
    return this.brokenRule() ?? outcome;
  }

  brokenRule(): Outcome | undefined {
    const broken = this.violations.find(({ kind }) => kind === 'invariant' || kind === 'postcondition');
    if (broken) return finding(new ViolationError(broken));
    for (const [name, test] of this.invariants) {
      try {
        const result = test(this.subject as never, this.model);
        if (isPromise(result))
          throw new TypeError(`Invariant "${name}" is async, and rules must be synchronous`);
        if (result === false) throw new Error(`Invariant "${name}" does not hold`);
      } catch (error) {
        return finding(error);
      }
    }
    return undefined;
  }

  private compare(method: string, actual: Ending, expected: Ending): unknown {
    if ('error' in actual && 'error' in expected && nameOf(actual.error) === nameOf(expected.error))
      throw new SharedRefusal();
    if ('value' in actual && 'value' in expected) {
      const result = actual.value;
      const areObjects = isObject(result) && isObject(expected.value);
      if (areObjects) this.twins.set(result, expected.value);
      if (raw(result) === raw(this.subject) || (areObjects && this.setup.isHandle(result, method)))
        return result;
      [actual, expected] = [{ value: listed(result) }, { value: listed(expected.value) }];
      const { compare } = this.setup;
      if (
        compare
          ? compare(actual.value, expected.value, method) !== false
          : isEqual(actual.value, expected.value)
      )
        return result;
    }
    const cause = 'error' in actual ? actual.error : undefined;
    throw new Disagreement(`${method} ${endingText(actual)}, but the model ${endingText(expected)}`, {
      cause,
    });
  }

  /** Whether `method` itself turned the call down. If a function that it called did, that is a bug in `method`. */
  private isRefusal(error: unknown, method: string | undefined): boolean {
    if (error instanceof Disagreement) return false;
    if (this.setup.refusals?.some((refusal) => matches(refusal, error))) return true;
    const violation = violationOf(error);
    if (violation?.kind === 'assertion') return !this.setup.assertsAreBugs;
    if (violation?.blame !== 'caller') return false;
    if (method === undefined) return true;
    const fn = raw(raw(this.subject)[method]) as { name?: string } | undefined;
    const refuser = refuserOf.get(violation);
    // `is.valid` knows only the name of the function that called it.
    return refuser ? refuser === fn : [method, fn?.name].includes(violation.subject.split('.').at(-1));
  }
}
