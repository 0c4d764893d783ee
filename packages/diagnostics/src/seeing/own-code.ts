// An object's own code may call its public methods half-way through a change: from a constructor, a `_method`, a
// timer or after an `await`. Nothing marks such a call, so it is recognised by its stack, once a rule has failed.
// Names on a stack can mislead, so the answer only ever delays a check.
import {
  dataAt,
  entryOf,
  framesOf,
  sourceAsWritten,
  stackOf,
  trace,
  type AnyFunction,
  type Frame,
  type Trace,
} from '../../../core/src/index.ts';
import { originalOf } from '../evidence/contents.ts';
import { chainOf } from '../evidence/kind.ts';
import { ownFunctionsOf, type OwnFunction } from '../evidence/source-names.ts';
import type { PendingCall, Watcher } from '../evidence/watcher.ts';
import type { OwnCode } from '../rules/trigger.ts';

const FUNCTION_START = /^(async\b|function\b|\(|[\w$#*]+\s*(\(|=>))/;
const isAsync = (source: string): boolean => /^async\b/.test(source);

const functionNameOf = ({ name }: Frame): string => name.slice(name.lastIndexOf('.') + 1);

const classNamesOf = (target: object): unknown[] =>
  chainOf(target).map((holder) => (dataAt(holder, 'constructor') as AnyFunction | undefined)?.name);

/** Whether a constructor of the target's class is on this stack. Only V8 writes the `new`. */
export function isUnderConstruction(target: object, at: Trace): boolean {
  const stack = stackOf(at) ?? '';
  const prefix = stack.includes('\n    at ') ? 'new ' : '';
  if (!stack.includes(prefix)) return false;
  const names = classNamesOf(target).map((name) => (name === '' ? '<anonymous>' : name));
  return framesOf(at).some(
    ({ name }) => name.startsWith(prefix) && names.includes(name.slice(prefix.length)),
  );
}

/** The source of an object's constructors. That of a class includes its methods, which are taken out. */
function constructorSource(functions: OwnFunction[]): string {
  const whole = functions.flatMap(({ name, source }) => (name === 'constructor' ? source : [])).join();
  return functions.reduce(
    (text, { name, source }) => (name === 'constructor' ? text : text.replace(source, '')),
    whole,
  );
}

const asyncConstructors = new WeakMap<object, boolean>();

/** Whether an instance's constructor may have started work that finishes setting it up later. */
export function startsAsyncWork(instance: object): boolean {
  return entryOf(asyncConstructors, Reflect.getPrototypeOf(instance)!, () => {
    const functions = ownFunctionsOf(instance);
    const source = sourceAsWritten(constructorSource(functions));
    const asyncMethods = functions.filter((fn) => isAsync(fn.source) || fn.source.includes('.then('));
    return (
      /\.then\(|\basync\b/.test(source) || asyncMethods.some(({ name }) => source.includes(`this.${name}(`))
    );
  });
}

/** Whether `caller` is the target's constructor or one of its methods, and calls `key` on nothing but `this`. */
function callsOnlyOnThis(target: object, key: string, caller: Frame | undefined): boolean {
  const functions = ownFunctionsOf(target);
  const isConstructor = !!caller && classNamesOf(target).includes(functionNameOf(caller).replace('new ', ''));
  const methods = functions.filter(({ name }) => caller && name === functionNameOf(caller));
  const source = isConstructor ? constructorSource(functions) : methods.map((fn) => fn.source).join();
  const receivers = source.split(`.${key}`).slice(0, -1);
  return !!source && receivers.every((before) => before.endsWith('this') || before.endsWith('super'));
}

/** For each class, the answers of `callsOnlyOnThis`, by the caller's name and the key. */
const receivers = new WeakMap<object, Map<string, boolean>>();

/**
 * Undefined unless a constructor of the target's class is on the stack of a call of `key`. Then says whether the
 * target is surely the instance that it is making.
 */
export function receiverInConstructor(
  target: object,
  key: string,
  at: Trace,
): 'this' | 'unknown' | undefined {
  if (!isUnderConstruction(target, at)) return undefined;
  const [caller] = framesOf(at);
  const answers = entryOf(receivers, Reflect.getPrototypeOf(target)!, () => new Map());
  return entryOf(answers, `${caller?.name} ${key}`, () => callsOnlyOnThis(target, key, caller))
    ? 'this'
    : 'unknown';
}

/** The pending call whose method is on this stack. */
export function pendingCallOn({ judge }: Watcher, at: Trace): PendingCall | undefined {
  const names: unknown[] = framesOf(at).map(functionNameOf);
  for (const call of judge.pendingCalls) if (names.includes(call.operation.key)) return call;
  return undefined;
}

/** By the names on the stack. Firefox calls a callback inside `start` "start/<". */
function byName(
  { judge }: Watcher,
  target: object,
  functions: OwnFunction[],
  at: Trace,
): OwnCode | undefined {
  const classNames = classNamesOf(target);
  let own: OwnCode | undefined = isUnderConstruction(target, at) ? 'sync' : undefined;
  for (const frame of framesOf(at)) {
    const [, type, name, callback] =
      /^(?:\w+\*)?(?:([\w$]+)\.)?(?:[gs]et )?([#\w$]+)(\/<)?/.exec(frame.name) ?? [];
    if (!name || (type && !classNames.includes(type))) continue;
    const mentions = (text: string): boolean => functions.some(({ source }) => source.includes(text));
    if (name.startsWith('#') && mentions(name)) own = mentions(`async ${name}`) ? 'async' : (own ?? 'sync');
    for (const { source, wrapped } of functions.filter((fn) => fn.name === name)) {
      if (isAsync(source) && (judge.hasPendingCalls || !wrapped)) return 'async';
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

/** A call or a write whose origin is in question. */
export interface Origin {
  /** The name of the method that was called. */
  key?: unknown;
  entry: AnyFunction;
  /** Its stack, if it has since returned. */
  earlier?: Trace;
  /** Set when a method may be running that began before it had a wrapper. */
  justWrapped?: boolean;
}

/** Whether the object's own code made the call. */
export function findOwnCode(
  watcher: Watcher,
  { key, entry, earlier, justWrapped }: Origin,
): OwnCode | undefined {
  const target = originalOf(watcher.target) ?? watcher.target;
  const functions = ownFunctionsOf(target).map((fn) => (justWrapped ? { ...fn, wrapped: false } : fn));
  const placed = !earlier && typeof key === 'string' ? byPlace(functions, key, entry) : undefined;
  return placed === 'async'
    ? placed
    : (byName(watcher, target, functions, earlier ?? trace(entry)) ?? placed);
}
