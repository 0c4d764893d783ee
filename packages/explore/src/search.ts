import fc, { type Arbitrary } from 'fast-check';
import { cloneDeep } from 'lodash-es';
import { passes } from '../../is/src/index.ts';
import { isArbitrary, type Pool } from './inputs.ts';
import type { Step } from './methods.ts';
import { inSandbox } from './sandbox.ts';
import { attempt, brokenRule, createSubject, type Outcome } from './trial.ts';
import type { Call, ExploreOptions, ExploreResult } from './types.ts';

const PAUSE_EVERY_MS = 50;

/** The state of one `explore` call: runs sequences, and keeps the counts and the shortest failure. */
export class Search {
  runs = 0;
  best: { calls: Call[]; steps: Step[]; message: string } | undefined;
  stopped: ExploreResult['stopped'];
  readonly accepted = new Map<string, number>();
  readonly refused = new Map<string, number>();
  private readonly create: () => unknown;
  private readonly options: ExploreOptions & { runs: number; timeoutMs: number };
  private readonly deadline: number;
  private lastPause = performance.now();
  /** Ends the wait for a method that never settles. */
  private giveUp: (() => void) | undefined;

  constructor(create: () => unknown, options: Search['options']) {
    this.create = create;
    this.options = options;
    this.deadline = performance.now() + options.timeoutMs;
  }

  /** Lets fast-check try sequences, and shrink the first that fails. */
  async try(
    sequences: Arbitrary<Step[]>,
    seed: number,
    numRuns: number,
    examples: [Step[]][] = [],
  ): Promise<void> {
    const { signal } = this.options;
    const stop = (): void => {
      this.stopped ??= signal?.aborted ? 'aborted' : 'timeout';
      this.giveUp?.();
    };
    const timer = setTimeout(stop, Math.min(this.deadline - performance.now(), 2 ** 31 - 1));
    signal?.addEventListener('abort', stop);
    let crash: { error: unknown } | undefined;
    const holds = async (steps: Step[]): Promise<boolean> => {
      await this.pauseNowAndThen();
      if (signal?.aborted || performance.now() > this.deadline) stop();
      if (this.stopped || crash) throw new fc.PreconditionFailure(true);
      return this.run(steps).catch((error: unknown) => ((crash = { error }), true));
    };
    await fc.check(fc.asyncProperty(sequences, holds), { seed, numRuns, examples, unbiased: true });
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
    if (crash) throw crash.error;
  }

  /** Gives timers and messages a turn, so that a page stays alive and an abort arrives. */
  private async pauseNowAndThen(): Promise<void> {
    if (performance.now() - this.lastPause < PAUSE_EVERY_MS) return;
    this.options.onProgress?.({ runs: this.runs, total: this.options.runs, shrinking: !!this.best });
    await new Promise((resolve) => setTimeout(resolve));
    this.lastPause = performance.now();
  }

  private run(steps: Step[]): Promise<boolean> {
    const counts = !this.best;
    if (counts) this.runs++;
    return inSandbox(async (violations) => {
      const subject = await createSubject(this.create);
      const pool: Pool = [];
      const calls: Call[] = [];
      const taken: Step[] = [];
      let outcome: Outcome | undefined = brokenRule(violations);
      for (const step of steps) {
        if (outcome?.kind === 'finding') break;
        const { method, sources, recipes } = step;
        const args = recipes.map((recipe) => recipe(pool));
        const call = { method, args: cloneDeep(args) };
        const fits = sources.every((source, index) => isArbitrary(source) || passes(source, args[index]));
        outcome = await new Promise<Outcome | undefined>((resolve) => {
          this.giveUp = () => resolve(undefined);
          const action = (): unknown => subject[method]!(...args);
          if (fits)
            void attempt(subject, action, () => method, violations, !!this.options.assertsAreBugs).then(
              resolve,
            );
          else resolve({ kind: 'refused' });
        });
        if (!outcome) return true;
        const tally = outcome.kind === 'refused' ? this.refused : this.accepted;
        if (counts) tally.set(method, (tally.get(method) ?? 0) + 1);
        // A refused call stays, since it may have changed something first. Shrinking drops it if it did not.
        if (fits) calls.push(call);
        taken.push({ ...step, recipes: call.args.map((arg) => () => cloneDeep([arg])[0]) });
        // An id that a method hands out is worth passing back in.
        if (outcome.kind === 'accepted' && ['number', 'string', 'bigint'].includes(typeof outcome.result))
          pool.push({ value: outcome.result });
      }
      if (outcome?.kind !== 'finding') return true;
      if (!this.best || calls.length <= this.best.calls.length)
        this.best = { calls, steps: taken, message: outcome.message };
      return false;
    });
  }
}
