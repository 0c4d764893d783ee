import type { Context, Script } from 'node:vm';
import { nodeModule } from '../../core/src/index.ts';
import type { Violation } from '../../core/src/index.ts';
import { recoverFromInterrupt } from '../../diagnostics/src/index.ts';
import type { Steps } from './rig.ts';
import { inSandbox } from './sandbox.ts';
import { whileCountingWork } from './turns.ts';

/** Starting the timer costs a thread, so one timer covers this much work. */
const SLICE_MS = 20;
const PROMISE_PATIENCE = 5;

let engine: { script: Script; context: Context } | undefined;

/** Runs `work`, and says whether it had to be stopped. Only Node can stop it. */
function overruns(work: () => void, ms: number): boolean {
  const vm = nodeModule('node:vm');
  if (!vm || ms === Infinity) return (work(), false);
  engine ??= { script: new vm.Script('work()'), context: vm.createContext() };
  engine.context.work = work;
  try {
    engine.script.runInContext(engine.context, { timeout: Math.ceil(ms), displayErrors: false });
    return false;
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    recoverFromInterrupt();
    return true;
  } finally {
    engine.context.work = undefined;
  }
}

export interface Supervision {
  hangMs: number;
  /** Asked between slices, outside the sandbox. It may take a while. */
  shouldStop?: () => Promise<boolean>;
  /** Settles when the wait for a promise should end. */
  stopping?: Promise<void>;
}

export type Ending<T> = { value: T } | { hang: 'return' | 'settle' } | { stopped: true };

/** Drives steps in a sandbox, a slice at a time. A step that does not end, ends them. */
export async function supervise<T>(
  start: (violations: Violation[]) => Steps<T>,
  { hangMs, shouldStop, stopping }: Supervision,
): Promise<Ending<T>> {
  const violations: Violation[] = [];
  const steps = start(violations);
  let resume = (): ReturnType<Steps<T>['next']> => steps.next();
  let onStop = (): void => {};
  void stopping?.then(() => onStop());

  function wait(promise: PromiseLike<unknown>): Promise<Ending<T> | undefined> {
    return new Promise((resolve) => {
      const timer = setTimeout(
        () => resolve({ hang: 'settle' }),
        Math.min(hangMs * PROMISE_PATIENCE, 2 ** 31 - 1),
      );
      const end = (ending?: Ending<T>): void => (clearTimeout(timer), resolve(ending));
      onStop = () => end({ stopped: true });
      promise.then(
        (value) => ((resume = () => steps.next(value)), end()),
        (error: unknown) => ((resume = () => steps.throw(error)), end()),
      );
    });
  }

  async function slice(): Promise<Ending<T> | undefined> {
    const end = performance.now() + SLICE_MS;
    do {
      let step!: ReturnType<Steps<T>['next']>;
      function work(): void {
        step = resume();
        while (!step.done && !step.value && performance.now() < end) step = steps.next();
      }
      if (overruns(work, hangMs + SLICE_MS)) return { hang: 'return' };
      if (step.done) return { value: step.value };
      resume = () => steps.next();
      const ending = step.value && (await wait(step.value));
      if (ending) return ending;
    } while (performance.now() < end);
    return undefined;
  }

  for (;;) {
    if (await shouldStop?.()) return { stopped: true };
    const ending = await inSandbox(() => whileCountingWork(slice), violations);
    if (ending) return ending;
  }
}

export const hangMessage = (how: 'return' | 'settle', what: string, hangMs: number): string =>
  `${what} did not ${how} within ${hangMs * (how === 'settle' ? PROMISE_PATIENCE : 1)} ms`;
