import type { AnyFunction } from '../../../core/src/index.ts';
import { runLater, soon } from '../rules/scheduling.ts';
import type { PiniaStore } from '../types.ts';

/** After this many changes the subscription is renewed, which measures its cost again. */
const CHANGES_PER_SUBSCRIPTION = 16;
/** The share of the time that the subscription may take, and the time that may be saved up for it. */
const SHARE = 0.05;
const MAX_CREDIT_MS = 50;

interface Listener {
  /** `entry` is our outermost function on the stack. */
  changed(entry: AnyFunction): void;
  /** Changes may have gone unheard until now. */
  resumed(): void;
}

/**
 * Tells of each change of a Pinia store as it happens. For that, Vue goes through the whole state after every change,
 * so the subscription is dropped during a burst, and for longer if the state is large. Returns the function that stops it.
 */
export function followChanges(store: PiniaStore, listener: Listener): () => void {
  let stop: () => void;
  let isStopped = false;
  let changesLeft = 0;
  let [walkMs, lastWalkMs] = [0, 0];
  let [creditMs, creditedAt] = [MAX_CREDIT_MS, performance.now()];

  function spend(ms: number): void {
    const now = performance.now();
    creditMs = Math.min(MAX_CREDIT_MS, creditMs + (now - creditedAt) * SHARE) - ms;
    creditedAt = now;
  }

  function subscribe(): void {
    const start = performance.now();
    stop = store.$subscribe(onChange, { detached: true, flush: 'sync' });
    // The shorter of two walks, so that one pause of the process does not count as the state's size.
    const elapsed = performance.now() - start;
    walkMs = Math.min(elapsed, lastWalkMs);
    lastWalkMs = elapsed;
    changesLeft = CHANGES_PER_SUBSCRIPTION;
    spend(walkMs);
  }

  function resume(): void {
    if (isStopped) return;
    subscribe();
    listener.resumed();
  }

  function onChange(): void {
    listener.changed(onChange);
    spend(walkMs);
    if (--changesLeft > 0 && creditMs > 0) return;
    stop();
    if (creditMs > 0) soon(resume);
    else stop = runLater(resume, -creditMs / SHARE);
  }

  subscribe();
  return () => {
    isStopped = true;
    stop();
  };
}
