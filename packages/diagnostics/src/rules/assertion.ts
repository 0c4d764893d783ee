import {
  announce,
  countPass,
  createViolation,
  factsOf,
  framesOf,
  printable,
  trace,
  ViolationError,
  whereabouts,
  type AnyFunction,
  type Violation,
} from '../../../core/src/index.ts';
import { context } from './context.ts';

/** Puts what is known of a violation under an error's message in its stack, which is what consoles print. */
export function addFacts(error: Error, violation: Violation): void {
  const { stack = '', message } = error;
  const facts = factsOf(violation)
    .map((fact) => `\n  ${printable(fact)}`)
    .join('');
  // Only V8 starts a stack with the message.
  const start = stack.indexOf(`: ${message}`);
  const end = start < 0 ? stack.length : start + message.length + 2;
  if (!stack.includes(facts)) Reflect.set(error, 'stack', stack.slice(0, end) + facts + stack.slice(end));
}

/** The error for a violation, with a stack that starts in the user's code. */
export function errorFor(violation: Violation, entry: AnyFunction, cause?: unknown): ViolationError {
  const foreign = cause !== undefined && !(cause instanceof ViolationError);
  const error = new ViolationError(violation, foreign ? { cause } : undefined);
  Error.captureStackTrace?.(error, entry);
  return error;
}

export function passAssertion(): void {
  if (!context.ruleDepth) countPass();
}

export function failAssertion(message: string | (() => string) | undefined, entry: AnyFunction): never {
  const frames = framesOf(trace(entry));
  const violation = createViolation({
    kind: 'assertion',
    message: String((typeof message === 'function' ? message() : message) ?? 'Assertion failed'),
    subject: frames[0]?.name || 'top level',
    ...whereabouts(frames),
  });
  if (!context.ruleDepth) announce(violation, { passedOn: true });
  throw errorFor(violation, entry);
}
