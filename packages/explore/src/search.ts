import type { Random } from 'fast-check';
import type { Violation } from '../../core/src/index.ts';
import { seededRandom } from './draw.ts';
import { hangMessage, supervise } from './guard.ts';
import { randomScript } from './random-script.ts';
import type { Outcome, Steps } from './rig.ts';
import type { Sequence } from './sequence.ts';
import { weightOf } from './simpler.ts';
import { scriptOf, Trial, type Conditions, type Failure, type Script } from './trial.ts';
import type { ExploreOptions, ExploreResult } from './types.ts';

const PAUSE_EVERY_MS = 50;
export const MAX_CALLS = 10_000;
/** While shrinking, a call gets less time. What that finds is confirmed with the full time. */
const SHRINKING_MS = { hang: 10, other: 200 };

export interface Limits extends Pick<ExploreOptions, 'signal' | 'onProgress'> {
  seed: number;
  runs: number;
  maxCalls: number;
  timeoutMs: number;
  hangMs: number;
  /** For how long from the start longer sequences are tried, once `runs` are done. 0 for none at all. */
  growthMs: number;
}

const weightOfAll = ({ createArgs, calls }: Sequence): number =>
  weightOf([createArgs, ...calls.map(({ args }) => args)]);

const isSimpler = (one: Sequence, other: Sequence): boolean =>
  (one.calls.length - other.calls.length || weightOfAll(one) - weightOfAll(other)) < 0;

const count = (tally: Map<string, number>, key: string): unknown => tally.set(key, (tally.get(key) ?? 0) + 1);

/** The state of one `explore` call: runs sequences, and keeps the counts and the shortest failure. */
export class Search {
  runs = 0;
  best: Failure | undefined;
  stopped: ExploreResult['stopped'];
  readonly accepted = new Map<string, number>();
  readonly refused = new Map<string, number>();
  /** By method, the message of an `assert` that refused a call. */
  readonly asserted = new Map<string, string>();
  readonly conditions: Conditions;
  readonly random: Random;
  private readonly limits: Limits;
  private readonly start = performance.now();
  private lastPause = this.start;
  private callsMade = 0;
  private current: Trial | undefined;

  constructor(conditions: Conditions, limits: Limits) {
    this.conditions = conditions;
    this.limits = limits;
    this.random = seededRandom(limits.seed);
  }

  /** Tries random sequences until one fails. */
  async find(): Promise<void> {
    this.best = await this.firstFailure(this.randomScripts(), this.limits.hangMs);
  }

  /** Runs these scripts, and keeps each failure that is simpler than the best, and like it in being a hang or not. */
  async improve(scripts: Iterator<Script>): Promise<void> {
    const { isHang } = this.best!;
    const hangMs = Math.min(this.limits.hangMs, SHRINKING_MS[isHang ? 'hang' : 'other']);
    const keep = (failure: Failure): boolean => {
      if (failure.isHang === isHang && isSimpler(failure, this.best!)) this.best = failure;
      return false;
    };
    // Only a hang ends a round.
    for (let hang; (hang = await this.firstFailure(scripts, hangMs, keep));) {
      // On a busy machine any call can overrun so short a time, but hardly twice.
      const again =
        isHang &&
        isSimpler(hang, this.best!) &&
        (await this.firstFailure([scriptOf(hang)].values(), 2 * hangMs));
      if (again) keep(again);
    }
  }

  /** Runs a sequence once more, with the full time for each call. */
  confirm(sequence: Sequence): Promise<Failure | undefined> {
    return this.firstFailure([scriptOf(sequence)].values(), this.limits.hangMs);
  }

  private *randomScripts(): Generator<Script> {
    const { runs, maxCalls, growthMs } = this.limits;
    const { creation } = this.conditions;
    const methods = [...this.conditions.methods.values()];
    const onOutcome = (method: string, outcome: Outcome | undefined): void => {
      this.callsMade++;
      if (outcome) count(outcome.kind === 'refused' ? this.refused : this.accepted, method);
      if (outcome?.kind === 'refused' && outcome.byAssert) this.asserted.set(method, outcome.byAssert);
    };
    while (this.runs < runs || performance.now() - this.start < growthMs) {
      this.runs++;
      // Each doubling of the work done allows one more doubling of the length. Short runs stay the most common.
      const doublings = growthMs ? Math.floor(Math.log2(1 + this.callsMade / 250)) : 0;
      const allowed = this.random.nextInt(0, this.random.nextInt(0, doublings));
      const length = this.random.nextInt(1, Math.min(maxCalls * 2 ** allowed, MAX_CALLS));
      yield { ...randomScript(this.random, { creation, methods, length }), onOutcome };
    }
  }

  private *trials(
    scripts: Iterator<Script>,
    ends: (failure: Failure) => boolean,
    violations: Violation[],
  ): Steps<Failure | undefined> {
    for (let next = scripts.next(); !next.done; next = scripts.next()) {
      const trial = (this.current = new Trial(next.value));
      const message = yield* trial.run(this.conditions, violations);
      this.current = undefined;
      const failure =
        message === undefined ? undefined : { createArgs: trial.createArgs, calls: trial.calls, message };
      if (failure && ends(failure)) return failure;
      yield;
    }
    return undefined;
  }

  private async firstFailure(
    scripts: Iterator<Script>,
    hangMs: number,
    ends = (_: Failure): boolean => true,
  ): Promise<Failure | undefined> {
    const { signal, timeoutMs } = this.limits;
    let stop!: () => void;
    const stopping = new Promise<void>((resolve) => (stop = resolve));
    const timer = setTimeout(stop, Math.min(this.start + timeoutMs - performance.now(), 2 ** 31 - 1));
    signal?.addEventListener('abort', stop);
    const ending = await supervise((violations) => this.trials(scripts, ends, violations), {
      hangMs,
      stopping,
      shouldStop: () => this.pause(),
    }).finally(() => (clearTimeout(timer), signal?.removeEventListener('abort', stop)));
    if ('value' in ending) return ending.value;
    const { current } = this;
    this.current = undefined;
    if ('stopped' in ending) this.stopped ??= signal?.aborted ? 'aborted' : 'timeout';
    if ('stopped' in ending || !current) return undefined;
    const last = current.calls.at(-1)?.method ?? 'create';
    const hasRules = ending.hang === 'return' && !!this.conditions.setup.invariants;
    const message = hangMessage(
      ending.hang,
      hasRules ? `${last}, or an invariant after it,` : last,
      this.limits.hangMs,
    );
    return { createArgs: current.createArgs, calls: current.calls, message, isHang: true };
  }

  /** Gives timers and messages a turn, so that a page stays alive and an abort arrives. Says whether to stop. */
  private async pause(): Promise<boolean> {
    const { runs, timeoutMs, growthMs, signal, onProgress } = this.limits;
    if (performance.now() - this.lastPause >= PAUSE_EVERY_MS) {
      const expected = Math.round((this.runs * growthMs) / (performance.now() - this.start));
      onProgress?.({ runs: this.runs, total: Math.max(runs, expected, this.runs), shrinking: !!this.best });
      await new Promise((resolve) => setTimeout(resolve));
      this.lastPause = performance.now();
    }
    return !!signal?.aborted || performance.now() - this.start > timeoutMs;
  }
}
