import {
  countPass,
  createViolation,
  framesOf,
  hub,
  print,
  publish,
  trace,
  ViolationError,
  whereabouts,
  type AnyFunction,
} from '../../core/src/index.ts';
import { requireCheck } from './check.ts';
import { describeFailure, headline } from './failure.ts';
import { nameOf, passes } from './run.ts';
import type { CheckLike } from './types.ts';

const LEVELS = ['OFF', 'FATAL', 'ERROR', 'WARN', 'INFO', 'DEBUG', 'TRACE', 'ALL'] as const;
const WARN = 3;
const DEBUG = 5;

export type LogLevel = (typeof LEVELS)[number];

/** How an `is` instance reacts to failures. */
export interface IsConfig {
  /** Default: the console. */
  log?: { warn(message: string): unknown; debug?(message: string): unknown };
  /** Failures are logged from `'WARN'` (the default) up, and passes from `'DEBUG'` up. */
  logLevel?: LogLevel;
  /** Throw a `ViolationError` at the first failure. Default false. */
  throw?: boolean;
}

/** Tests argument i with check i, and returns whether all passed. The last parameter is `arguments` or an array. */
export type Valid = (...checksThenArguments: [...CheckLike[], IArguments | readonly unknown[]]) => boolean;

export function levelOf({ logLevel = 'WARN' }: IsConfig): number {
  const level = logLevel === 'WARN' ? WARN : LEVELS.indexOf(logLevel);
  if (level < 0)
    throw new TypeError(`Unknown log level ${print(logLevel).text}. Known: ${LEVELS.join(', ')}`);
  return level;
}

function log({ log: logger = console }: IsConfig, method: 'warn' | 'debug', message: string): void {
  if (!hub.trial?.()) logger[method]?.(logger === console ? `[${method.toUpperCase()}] ${message}` : message);
}

function fail(config: IsConfig, check: CheckLike, value: unknown, index: number, entry: AnyFunction): void {
  // A search must not go on into a function that has refused its arguments.
  const throws = config.throw || hub.trial?.();
  const heard = throws || hub.listeners.length > 0;
  const logged = levelOf(config) >= WARN;
  if (!heard && !logged) return;
  const failure = describeFailure(check, value, `argument ${index + 1}`);
  if (heard) {
    const frames = framesOf(trace(entry));
    const violation = createViolation({
      kind: 'argument',
      ...failure,
      subject: frames[0]?.name || 'anonymous function',
      blame: 'caller',
      ruleLocation: whereabouts(frames.slice(0, 1)).location,
      ...whereabouts(frames.length > 1 ? frames.slice(1) : frames),
    });
    publish({ type: 'violation', violation });
    if (throws) throw new ViolationError(violation);
  }
  if (logged) log(config, 'warn', failure.message);
}

export function createValid(owner: { config: IsConfig }): Valid {
  return function valid(...parameters): boolean {
    const count = parameters.length - 1;
    const args = parameters[count] as ArrayLike<unknown> | null | undefined;
    if (typeof args !== 'object' || typeof args?.length !== 'number') {
      throw new TypeError('is.valid needs the argument list last: pass `arguments` or an array');
    }
    const { config } = owner;
    const logsPasses = levelOf(config) >= DEBUG;
    let allPassed = true;
    for (let index = 0; index < count; index++) {
      const check = parameters[index] as CheckLike;
      if (typeof check !== 'function') requireCheck(check, `is.valid: check ${index + 1}`);
      if (!passes(check, args[index])) {
        allPassed = false;
        fail(config, check, args[index], index, valid);
      } else if (logsPasses) log(config, 'debug', `${headline(args[index])} passed ${nameOf(check)} check`);
    }
    if (allPassed) countPass();
    return allPassed;
  };
}
