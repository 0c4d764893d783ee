import { isObject, messageOf, type Violation } from '../../core/src/index.ts';
import { passes } from '../../is/src/index.ts';
import type { Draw } from './draw.ts';
import { isArbitrary } from './inputs.ts';
import type { Signature } from './plan.ts';
import { Rig, type Outcome, type Setup, type Steps } from './rig.ts';
import { copyOf, Handle, type PlannedCall, type Sequence } from './sequence.ts';

export interface Failure extends Sequence {
  message: string;
  isHang?: boolean;
}

/** What the trials of one search share. */
export interface Conditions {
  setup: Setup;
  methods: ReadonlyMap<string, Signature>;
  creation: Signature;
  onCall?: (call: PlannedCall, index: number) => void;
}

/** A sequence to run, which may be made up as it goes. */
export interface Script {
  createArgs: unknown[];
  next(index: number): PlannedCall | undefined;
  /** Set for one that is made up. */
  draw?: Draw;
  onOutcome?(method: string, outcome: Outcome | undefined): void;
}

export const scriptOf = ({ createArgs, calls }: Sequence): Script => ({
  createArgs,
  next: (index) => calls[index],
});

const fit = ({ sources }: Signature, args: unknown[]): boolean =>
  sources.every((source, index) => isArbitrary(source) || passes(source, args[index]));

/** One run on a fresh object. */
export class Trial implements Sequence {
  readonly createArgs: unknown[];
  /** The calls made so far, the one under way included. A refused call stays, since it may have changed something. */
  readonly calls: PlannedCall[] = [];
  private readonly script: Script;
  private readonly results = new Map<number, unknown>();

  constructor(script: Script) {
    this.script = script;
    this.createArgs = script.createArgs;
  }

  /** Gives the message of its finding, if it has one. */
  *run(conditions: Conditions, violations: Violation[]): Steps<string | undefined> {
    const { setup, methods, creation, onCall } = conditions;
    const { script, calls } = this;
    const { draw } = script;
    if (!fit(creation, this.createArgs)) return undefined;
    let rig: Rig;
    try {
      rig = yield* Rig.open(setup, this.createArgs, violations);
    } catch (error) {
      if (!this.createArgs.length) throw error;
      return Rig.refusesCreation(setup, error) ? undefined : messageOf(error);
    }
    if (draw) draw.size = () => rig.size();
    let outcome = rig.brokenRule();
    for (let index = 0, call; outcome?.kind !== 'finding' && (call = script.next(index)); index++) {
      yield;
      const { id, method } = call;
      const args = this.argumentsOf(call);
      if (!args || !fit(methods.get(method)!, args)) {
        script.onOutcome?.(method, args && { kind: 'refused' });
        continue;
      }
      onCall?.(call, calls.length);
      calls.push(call);
      outcome = yield* rig.attempt(
        () => rig.call(method, args),
        () => method,
      );
      script.onOutcome?.(method, outcome);
      if (outcome.kind !== 'accepted' || outcome.result === undefined) continue;
      const value = outcome.result;
      this.results.set(id, value);
      draw?.results.push({ id, value });
      // An id that a method hands out is worth passing back in.
      if (!isObject(value) && typeof value !== 'boolean' && typeof value !== 'symbol')
        draw?.used.push({ value });
    }
    return outcome?.kind === 'finding' ? outcome.message : undefined;
  }

  /** Undefined if the call needs a handle that this run does not have. */
  private argumentsOf({ args }: PlannedCall): unknown[] | undefined {
    let isComplete = true;
    const copy = copyOf(args, (value) => {
      if (!(value instanceof Handle)) return undefined;
      isComplete &&= this.results.has(value.resultOf);
      return this.results.get(value.resultOf) ?? null;
    });
    return isComplete ? copy : undefined;
  }
}
