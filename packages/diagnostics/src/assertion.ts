import {
  announce,
  createViolation,
  framesOf,
  trace,
  ViolationError,
  whereabouts,
  type AnyFunction,
  type Violation,
} from '../../core/src/index.ts';
import { context } from './context.ts';

/** The error for a violation, with a stack that starts in the user's code. */
export function errorFor(violation: Violation, entry: AnyFunction, cause?: unknown): ViolationError {
  const foreign = cause !== undefined && !(cause instanceof ViolationError);
  const error = new ViolationError(violation, foreign ? { cause } : undefined);
  Error.captureStackTrace?.(error, entry);
  return error;
}

export function failAssertion(message: string | (() => string) | undefined, entry: AnyFunction): never {
  const frames = framesOf(trace(entry));
  const violation = createViolation({
    kind: 'assertion',
    message: String((typeof message === 'function' ? message() : message) ?? 'Assertion failed'),
    subject: frames[0]?.name || 'top level',
    ...whereabouts(frames),
  });
  if (!context.ruleDepth) announce(violation, true);
  throw errorFor(violation, entry);
}
