// An object's own code may call its public methods half-way through a change: from a constructor, a `_method`, a
// timer or after an `await`. Nothing marks such a call, so it is recognised by its stack, once a rule has failed.
import { framesOf, raw, stackOf, trace, type AnyFunction, type Trace } from '../../../core/src/index.ts';
import { chainOf, dataAt, isNative } from '../evidence/kind.ts';
import type { OwnCode } from '../rules/occasion.ts';

interface OwnFunction {
  name: string;
  /** As it runs, with whatever tracing added. */
  source: string;
  /** Whether a wrapper knows when it is running, so that a frame of it must be another instance's. */
  wrapped: boolean;
}

const FUNCTION_START = /^(async\b|function\b|\(|[\w$#*]+\s*(\(|=>))/;
const isAsync = (source: string): boolean => /^async\b/.test(source);

export function ownFunctionsOf(target: object): OwnFunction[] {
  return chainOf(target).flatMap((holder) =>
    Object.entries(Object.getOwnPropertyDescriptors(holder)).flatMap(([name, { value, get, set }]) =>
      [value as unknown, get, set]
        .filter((fn) => typeof fn === 'function' && !isNative(raw(fn)))
        .map((fn) => ({ name, source: Function.prototype.toString.call(raw(fn)), wrapped: raw(fn) !== fn })),
    ),
  );
}

const classNamesOf = (target: object): unknown[] =>
  chainOf(target).map((holder) => (dataAt(holder, 'constructor') as AnyFunction | undefined)?.name);

/** Whether a constructor of the target's class is on this stack. Only V8 writes the `new`. */
export function isUnderConstruction(target: object, at: Trace): boolean {
  const names = classNamesOf(target).map((name) => (name === '' ? '<anonymous>' : name));
  const prefix = stackOf(at)?.includes('\n    at ') ? 'new ' : '';
  return framesOf(at).some(
    ({ name }) => name.startsWith(prefix) && names.includes(name.slice(prefix.length)),
  );
}

/** By the names on the stack. Firefox calls a callback inside `start` "start/<". */
function byName(target: object, functions: OwnFunction[], at: Trace, inFlight: boolean): OwnCode | undefined {
  const classNames = classNamesOf(target);
  let own: OwnCode | undefined = isUnderConstruction(target, at) ? 'sync' : undefined;
  for (const frame of framesOf(at)) {
    const [, type, name, callback] =
      /^(?:\w+\*)?(?:([\w$]+)\.)?(?:[gs]et )?([#\w$]+)(\/<)?/.exec(frame.name) ?? [];
    if (!name || (type && !classNames.includes(type))) continue;
    const mentions = (text: string): boolean => functions.some(({ source }) => source.includes(text));
    if (name.startsWith('#') && mentions(name)) own = mentions(`async ${name}`) ? 'async' : (own ?? 'sync');
    for (const { source, wrapped } of functions.filter((fn) => fn.name === name)) {
      if (isAsync(source) && (inFlight || !wrapped)) return 'async';
      if (!wrapped || callback) own ??= 'sync';
    }
  }
  return own;
}

/** The place of the call to `entry` as the engine has it, before any source map. Only V8 tells. */
function callSiteOf(entry: AnyFunction): NodeJS.CallSite | undefined {
  const format: unknown = Reflect.get(Error, 'prepareStackTrace');
  Reflect.set(Error, 'prepareStackTrace', (_: unknown, sites: unknown) => sites);
  const sites: unknown = trace(entry, 1).stack;
  Reflect.set(Error, 'prepareStackTrace', format);
  return Array.isArray(sites) ? (sites[0] as NodeJS.CallSite | undefined) : undefined;
}

/**
 * A callback has no name. But its call of `key` is in the object's source if a mention of `key` there has the
 * call's column, and a function starts where the stack says that the caller does.
 */
function byPlace(functions: OwnFunction[], key: string, entry: AnyFunction): OwnCode | undefined {
  const site = callSiteOf(entry);
  const [column, startColumn] = [site?.getColumnNumber(), site?.getEnclosingColumnNumber?.()];
  if (!column || !startColumn || functions.some((fn) => fn.wrapped && fn.name === site!.getFunctionName()))
    return undefined;
  const linesDown = site!.getLineNumber()! - site!.getEnclosingLineNumber()!;
  for (const { source } of functions) {
    const lines = source.includes(`.${key}`) ? source.split('\n') : [];
    for (const [index, line] of lines.entries()) {
      for (const mention of line.matchAll(/\.([\w$]+)\s*(=?)/g)) {
        // The engine places a call at the method's name, and an assignment at its operator.
        const at = mention.index + (mention[2] ? mention[0].length - 1 : 1);
        const first = lines[index - linesDown];
        if (mention[1] !== key || first === undefined || (index > 0 && at !== column - 1)) continue;
        // The source starts in the middle of its first line, whose columns are therefore not known.
        const start = !linesDown ? at - (column - startColumn) : index > linesDown ? startColumn - 1 : 0;
        const isStart =
          start >= 0 && !/[\w$]/.test(first[start - 1] ?? '') && FUNCTION_START.test(first.slice(start));
        if (isStart) return isAsync(first.slice(start)) ? 'async' : 'sync';
      }
    }
  }
  return undefined;
}

/** A call or write, of which it is asked who made it. */
export interface Suspicion {
  target: object;
  key?: unknown;
  entry: AnyFunction;
  /** Its stack, if it has since returned. */
  earlier?: Trace;
  /** Whether an async call of the target is in flight. */
  inFlight: boolean;
  /** Set when a method may be running that began before it had a wrapper. */
  justWrapped?: boolean;
}

/** Whether the object's own code made the call. */
export function findOwnCode({
  target,
  key,
  entry,
  earlier,
  inFlight,
  justWrapped,
}: Suspicion): OwnCode | undefined {
  const functions = ownFunctionsOf(target).map((fn) => (justWrapped ? { ...fn, wrapped: false } : fn));
  const placed = !earlier && typeof key === 'string' ? byPlace(functions, key, entry) : undefined;
  return placed === 'async'
    ? placed
    : (byName(target, functions, earlier ?? trace(entry), inFlight) ?? placed);
}
