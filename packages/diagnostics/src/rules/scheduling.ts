import { after } from '../../../core/src/index.ts';
import { context } from './context.ts';

/** Runs `work` at the end of the microtask. It uses a promise, since fake timers replace queueMicrotask. */
export const soon = (work: () => void): void => void Promise.resolve().then(work);

function endTurn(): void {
  context.turn.isEnding = false;
  context.turn.number++;
}

/** A number that stays the same until the running code gives way to the next microtask. */
export function currentTurn(): number {
  const { turn } = context;
  if (!turn.isEnding) soon(endTurn);
  turn.isEnding = true;
  return turn.number;
}

/** The work holds watched objects, so there is a limit, past which the oldest is left to its timer, if it has one. */
const MAX_DUE_BEFORE_EXIT = 100;
const dueBeforeExit = new Set<() => void>();

function runBeforeExit(): void {
  for (const work of [...dueBeforeExit]) work();
}

/**
 * Runs `work` after `ms`, or earlier if a Node process is about to end, and keeps no process alive. Without `ms` it
 * runs only then. Returns the function that cancels it.
 */
export function runLater(work: () => void, ms?: number): () => void {
  const process = globalThis.process as Partial<NodeJS.Process> | undefined;
  let remaining: (() => void) | undefined = work;
  function cancel(): void {
    remaining = undefined;
    if (dueBeforeExit.delete(run) && !dueBeforeExit.size) process?.off?.('beforeExit', runBeforeExit);
  }
  function run(): void {
    const due = remaining;
    cancel();
    due?.();
  }
  if (process?.versions?.node && dueBeforeExit.add(run).size === 1) process.on?.('beforeExit', runBeforeExit);
  if (dueBeforeExit.size > MAX_DUE_BEFORE_EXIT) dueBeforeExit.delete(dueBeforeExit.values().next().value!);
  if (ms !== undefined) after(run, ms).unref?.();
  return cancel;
}
