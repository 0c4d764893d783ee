// What traced code calls. Each hook runs just before its write, decides at once whether anyone cares, and gives a
// function to call after it. None may throw, run a getter, or be seen by a reactive library.
import {
  CHANGING_METHODS,
  dataAt,
  isObject,
  type AnyFunction,
  type Trace,
} from '../../../../core/src/index.ts';
import { originalOf } from '../../evidence/contents.ts';
import { kindOf } from '../../evidence/kind.ts';
import { charge, COST } from '../../evidence/recording.ts';
import { assignmentSlot, methodSlot, wholeSlot } from '../../evidence/slots.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import type { Verb } from '../../evidence/write-log.ts';
import { context } from '../../rules/context.ts';
import { keepingRegExpState } from '../../rules/regexp-state.ts';
import { soon } from '../../rules/scheduling.ts';
import { untracked } from '../../rules/untracked.ts';
import { recipientsOf, TracedWrite, type Plan } from './record.ts';
import { siteOf } from './sites.ts';
import { attempt, nameRoot, subscribe, subscribeTo, subscriptions } from './subscriptions.ts';

/** Traced code calls it once the write has happened. */
type Done = () => void;

const { running, reactivity, recording } = context;
/** The writes after which traced code has no place to call `Done`. */
const unfinished: Done[] = [];
/** Shown for the arguments that a hook is not given. */
const MORE = Symbol('…');

export function flush(): void {
  while (unfinished.length) unfinished.shift()!();
}

/** Runs a hook's work unnoticed. If a variable is not set up yet, or a proxy refuses, the write goes unseen. */
const unnoticed = <T>(work: () => T): T | undefined =>
  attempt(() => keepingRegExpState(() => untracked(work)));

/** The quick test that every other write costs. */
function sees(object: unknown): boolean {
  if (running.length > 0 || subscriptions.has(object as object)) return true;
  return reactivity.vueInState && subscriptions.has(originalOf(object)!);
}

function begin(
  text: string,
  entry: AnyFunction,
  object: unknown,
  plan: (owner: object) => Plan[],
): Done | undefined {
  flush();
  const owner = recording.paused ? undefined : originalOf(object);
  if (!owner || context.ruleDepth) return undefined;
  const site = siteOf(text, entry);
  const recipients = recipientsOf(owner, site);
  if (!recipients.length) return undefined;
  const writes = unnoticed(() => plan(owner).map((each) => new TracedWrite(site, each, recipients, entry)));
  if (!writes?.length) return void charge(COST.skippedWrite);
  return () => {
    flush();
    unnoticed(() => writes.forEach((write) => write.finish()));
  };
}

function keyPlans(owner: object, keys: readonly unknown[], verb: Verb): Plan[] {
  // Turning an object into a key would run its `toString`.
  const usable = keys.filter((key) => !isObject(key));
  return usable.map((key) => ({
    verb,
    slot: assignmentSlot(owner, typeof key === 'symbol' ? key : String(key)),
  }));
}

function callPlans(owner: object, method: string, args: unknown[] | undefined): Plan[] {
  const kind = kindOf(owner);
  if (!kind || !CHANGING_METHODS[kind]?.includes(method)) return [];
  const given = args?.map((arg) => originalOf(arg) ?? arg);
  const isKnown = given || method === 'push' || method === 'unshift';
  const slot = isKnown ? methodSlot(owner, kind, method, given ?? []) : wholeSlot(owner, kind);
  return [{ slot, verb: { method }, args: given ?? [] }];
}

/** For a variable or a private field, which only a function of the traced code can read. */
const namePlans = (owner: object, key: string, read: () => unknown): Plan[] => [
  { slot: { owner, form: 'name', key, save: () => [read()] }, verb: '=', read },
];

// The slow halves are functions of their own, so that the hooks make no closure before the quick test.
const beginKey = (
  entry: AnyFunction,
  site: string,
  object: unknown,
  key: unknown,
  verb: Verb,
): Done | undefined => begin(site, entry, object, (owner) => keyPlans(owner, [key], verb));

const beginCall = (site: string, object: unknown, method: string, args?: unknown[]): Done | undefined =>
  begin(site, call, object, (owner) => callPlans(owner, method, args));

function set(object: unknown, key: unknown, site: string): Done | undefined {
  return sees(object) ? beginKey(set, site, object, key, '=') : undefined;
}

function remove(object: unknown, key: unknown, site: string): Done | undefined {
  return sees(object) ? beginKey(remove, site, object, key, 'delete') : undefined;
}

/** `count` is the number of arguments, or -1 if a spread hides it. Only the first two are given, or three for `fill`. */
function call(
  object: unknown,
  method: string,
  site: string,
  count: number,
  a?: unknown,
  b?: unknown,
  c: unknown = MORE,
): Done | undefined {
  return sees(object)
    ? beginCall(site, object, method, count < 0 ? undefined : [a, b, c].slice(0, count))
    : undefined;
}

/** For `Object.assign` and `defineProperties`. `sources` is absent if a spread hides them. */
function assign(object: unknown, site: string, sources: unknown[] = [object]): Done | undefined {
  if (!sees(object)) return undefined;
  const keysOf = (source: unknown): PropertyKey[] => Reflect.ownKeys(originalOf(source) ?? {});
  return begin(site, assign, object, (owner) => keyPlans(owner, [...new Set(sources.flatMap(keysOf))], '='));
}

/** A private field. */
function field(
  object: object,
  name: string,
  site: string,
  read: (owner: object) => unknown,
): Done | undefined {
  return begin(site, field, object, (owner) => namePlans(owner, name, () => read(object)));
}

/** A closure's variable. `cell` gives an object that stands for it, and throws in a function that was sent elsewhere. */
function variable(cell: () => object, name: string, site: string, read: () => unknown): Done | undefined {
  return begin(site, variable, attempt(cell), (owner) => namePlans(owner, name, read));
}

/** Called at the first line of a write that has several, so that the site gets that line. */
function mark(site: string): void {
  siteOf(site, mark);
}

/** For a write after which no code can be put: it is finished at the next chance. */
function later(done: Done | undefined): void {
  if (done && unfinished.push(done) === 1) soon(flush);
}

/** The value at a path, for a write whose object cannot be kept in a variable. It reads only plain data. */
function at(root: unknown, ...keys: unknown[]): unknown {
  const step = (value: unknown, key: unknown): unknown =>
    dataAt(originalOf(value)!, isObject(key) ? MORE : (key as string));
  return sees(root) ? unnoticed(() => keys.reduce(step, root)) : undefined;
}

/** A rule or a `state` option says which variable or private field it reads. */
function uses(name: string, read: () => unknown, cell?: () => object): void {
  const watcher = context.examined as Watcher | undefined;
  if (!watcher) return;
  const value = attempt(read);
  const variable = cell && attempt(cell);
  // A constant that is no object cannot change.
  if (variable || isObject(value) || name.startsWith('#')) context.usedNames?.add(name);
  // A rerun's `this` is a spy, which has no private fields.
  if (context.usedNames) return;
  if (variable) subscribeTo(variable, watcher);
  nameRoot(watcher, name, read);
  subscribe(watcher, value);
}

/** `onConstructed` hears of each object that traced code makes with `new`. */
export function createHooks(
  onConstructed: (instance: object, at: () => Trace) => void,
): Record<string, unknown> & { running: unknown[] } {
  function made(instance: object, site: string): object {
    attempt(() => onConstructed(instance, () => siteOf(site, made).place));
    return instance;
  }
  return { running, sees, set, remove, call, assign, field, variable, mark, later, at, uses, made };
}
