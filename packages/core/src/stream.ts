import type { HoldfastEvent } from './events.ts';
import { explain } from './explain.ts';
import { hub, nextId, type Listener } from './hub.ts';
import type { Violation, ViolationFacts } from './violation.ts';

/** Sends an event to every listener. */
export function publish(event: HoldfastEvent): void {
  const trial = hub.trial?.();
  if (trial) {
    if (event.type === 'violation') trial.push(event.violation);
    return;
  }
  for (const listener of hub.listeners) {
    try {
      listener(event);
    } catch (error) {
      console.warn('[holdfast] A listener threw:', error);
    }
  }
}

function listen(listener: Listener): () => void {
  hub.listeners = [...hub.listeners, listener];
  hub.onListen?.();
  return () => {
    hub.listeners = hub.listeners.filter((other) => other !== listener);
  };
}

/** Hears every event, and switches on the recording of calls, writes and queries. */
export function record(listener: Listener): () => void {
  const stop = listen(listener);
  hub.recorders++;
  return () => {
    if (hub.listeners.includes(listener)) hub.recorders--;
    stop();
  };
}

/**
 * Calls `listener` once for each new failure, and `onRecovery` when a rule that stayed broken holds again.
 * Returns the function that unsubscribes.
 */
export function onViolation(
  listener: (violation: Violation) => unknown,
  onRecovery?: (violation: Violation) => unknown,
): () => void {
  if (typeof listener !== 'function') throw new TypeError('onViolation needs a function');
  return listen((event) => {
    const handler = event.type === 'violation' ? listener : event.type === 'recovered' && onRecovery;
    const result = handler && 'violation' in event && handler(event.violation);
    if (result instanceof Promise)
      result.catch((error) => console.warn('[holdfast] A listener threw:', error));
  });
}

/** It belongs to the running request, unless `facts` has a `request`, if only an undefined one. */
export function createViolation(facts: ViolationFacts): Violation {
  const request = facts.kind === 'data' ? undefined : hub.request?.();
  return { ...(request && { request }), ...facts, id: nextId(), count: 1, time: Date.now() };
}

/**
 * Publishes a violation. `passedOn` says that the caller throws or returns it; otherwise one that nobody hears goes
 * to the console, so it is never lost. A `lasting` one stands until it recovers.
 */
export function announce(
  violation: Violation,
  { passedOn, lasting }: { passedOn?: boolean; lasting?: boolean } = {},
): void {
  if (!passedOn && !hub.listeners.length && !hub.trial?.()) console.warn(`[holdfast] ${explain(violation)}`);
  publish({ type: 'violation', violation, lasting });
}

/** Counts one more sighting of a failure that persists. */
export function repeat(violation: Violation): Violation {
  const count = violation.count + 1;
  publish({ type: 'repeat', id: violation.id, count, time: Date.now() });
  return { ...violation, count };
}

/** Tells the user something that is no failure: in the panel, or with none in the console. */
export function notice(message: string, subjectId?: string): void {
  if (!hub.recorders) console.warn(`[holdfast] ${message}`);
  publish({ type: 'notice', message, subjectId });
}
