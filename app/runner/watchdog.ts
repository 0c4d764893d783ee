import type { SearchStep } from './messages.ts';

/** Longer than a search itself waits for a promise. */
const PATIENCE_SECONDS = 6;
const SHOWN_CALLS = 40;

/** Follows a search in a worker, and calls `onHang` with the seed and the calls if one of them never ends. */
export function watchdog(onHang: (text: string) => void): (step: SearchStep) => void {
  const calls: string[] = [];
  let timer: ReturnType<typeof setInterval> | undefined;
  // Ticks are counted, so that a page which was asleep does not take that for a hang.
  let quietTicks = 0;
  function end(): void {
    clearInterval(timer);
    timer = undefined;
  }
  return ({ seed, index, call }) => {
    if (call === undefined) return end();
    calls.splice(index, Infinity, call);
    quietTicks = 0;
    timer ??= setInterval(() => {
      if (++quietTicks < PATIENCE_SECONDS) return;
      end();
      const shown = [...(calls.length > SHOWN_CALLS ? ['…'] : []), ...calls.slice(-SHOWN_CALLS)];
      onHang(
        `The search was stopped, because its last call did not return. Seed ${seed}: ${shown.join(', ')}`,
      );
    }, 1000);
  };
}
