// What traced code calls. Each hook runs just before its write, decides at once whether anyone cares, and gives a
// function to call after it. None may throw, or run any of the user's code.
import { CHANGING_METHODS, isObject, type AnyFunction } from '../../../../core/src/index.ts';
import { originalOf } from '../../evidence/contents.ts';
import { dataAt, kindOf } from '../../evidence/kind.ts';
import { assignmentSlot, methodSlot, wholeSlot, type Slot } from '../../evidence/slots.ts';
import { tracing, type Watcher } from '../../evidence/watcher.ts';
import type { Verb } from '../../evidence/write-log.ts';
import { context, soon } from '../../rules/context.ts';
import { reactivity, untracked } from '../../rules/untracked.ts';
import { attempt, attend, claim, claims, nameRoot } from './attention.ts';
import { TracedWrite, type Plan } from './record.ts';
import { siteOf } from './sites.ts';

/** Traced code calls it once the write has happened. */
type Done = () => void;

const { running } = tracing;
const unfinished: Done[] = [];

export function flush(): void {
  while (unfinished.length) unfinished.shift()!();
}

/** The quick test that every other write costs. */
function sees(object: unknown): boolean {
  return (
    running.length > 0 || claims.has(object as object) || (reactivity.vue && claims.has(originalOf(object)!))
  );
}

function begin(text: string, entry: AnyFunction, makePlans: () => Plan[]): Done | undefined {
  flush();
  if (context.ruleDepth) return undefined;
  const site = siteOf(text, entry);
  try {
    const writes = untracked(() => makePlans().map((plan) => new TracedWrite(site, plan, entry)));
    const finishAll = (): void => writes.forEach((write) => write.finish());
    return () => {
      flush();
      try {
        untracked(finishAll);
      } catch {
        // As below.
      }
    };
  } catch {
    // A variable that is not set up yet, or a proxy that refuses. The write then goes unseen.
    return undefined;
  }
}

function keyPlans(object: unknown, keys: readonly unknown[], verb: Verb): Plan[] {
  const owner = originalOf(object);
  // Turning an object into a key would run its `toString`.
  const usable = owner ? keys.filter((key) => !isObject(key)) : [];
  return usable.map((key) => ({
    verb,
    slot: assignmentSlot(owner!, typeof key === 'symbol' ? key : String(key), undefined),
  }));
}

function hiddenPlans(
  owner: object,
  name: string,
  read: () => unknown,
  put: (value: unknown) => void,
): Plan[] {
  const slot: Slot = {
    owner,
    form: 'name',
    key: name,
    read,
    save: () => [read()],
    restore: ([value]) => put(value),
  };
  return [{ slot, verb: '=' }];
}

// The slow halves are functions of their own, so that the hooks make no closure before the quick test.
const beginKey = (
  entry: AnyFunction,
  site: string,
  object: unknown,
  key: unknown,
  verb: Verb,
): Done | undefined => begin(site, entry, () => keyPlans(object, [key], verb));

function beginCall(
  entry: AnyFunction,
  site: string,
  object: unknown,
  method: string,
  args?: unknown[],
): Done | undefined {
  return begin(site, entry, () => {
    const owner = originalOf(object);
    const kind = owner && kindOf(owner);
    if (!kind || !CHANGING_METHODS[kind]?.test(method)) return [];
    const given = args?.map((arg) => originalOf(arg) ?? arg);
    const slot =
      given || method === 'push' ? methodSlot(owner, kind, method, given ?? []) : wholeSlot(owner, kind);
    return [{ slot, verb: { method }, args: given ?? [] }];
  });
}

function set(object: unknown, key: unknown, site: string): Done | undefined {
  return sees(object) ? beginKey(set, site, object, key, '=') : undefined;
}

function remove(object: unknown, key: unknown, site: string): Done | undefined {
  return sees(object) ? beginKey(remove, site, object, key, 'delete') : undefined;
}

/** `count` is the number of arguments, or -1 if a spread hides it. Only the first two are given. */
function call(
  object: unknown,
  method: string,
  site: string,
  count: number,
  a?: unknown,
  b?: unknown,
): Done | undefined {
  return sees(object)
    ? beginCall(call, site, object, method, count < 0 ? undefined : [a, b, MORE].slice(0, count))
    : undefined;
}

/** Shown for the arguments that are not given. */
const MORE = Symbol('…');

/** For `Object.assign` and `defineProperties`. `sources` is absent if a spread hides them. */
function assign(object: unknown, site: string, sources?: unknown[]): Done | undefined {
  if (!sees(object)) return undefined;
  const keysOf = (source: unknown): PropertyKey[] => Reflect.ownKeys(originalOf(source) ?? {});
  return begin(site, assign, () =>
    keyPlans(object, [...new Set((sources ?? [object]).flatMap(keysOf))], '='),
  );
}

/** A private field, which only code in its class can read and write. */
function field(
  object: object,
  name: string,
  site: string,
  read: (owner: object) => unknown,
  put: (owner: object, value: unknown) => void,
): Done | undefined {
  return begin(site, field, () =>
    hiddenPlans(
      object,
      name,
      () => read(object),
      (value) => put(object, value),
    ),
  );
}

/** A closure's variable. `cell` is an object that stands for it. */
function variable(
  cell: object,
  name: string,
  site: string,
  read: () => unknown,
  put: (value: unknown) => void,
): Done | undefined {
  return begin(site, variable, () => hiddenPlans(cell, name, read, put));
}

function mark(site: string): void {
  siteOf(site, mark);
}

export const hooks = {
  mark,
  running,
  sees,
  set,
  remove,
  call,
  assign,
  field,
  variable,

  /** For a write after which no code can be put: it is finished at the next chance. */
  later(done: Done | undefined): void {
    if (done && unfinished.push(done) === 1) soon(flush);
  },

  /** The value at a path, for a write whose object cannot be kept in a variable. It reads only plain data. */
  at(root: unknown, ...keys: unknown[]): unknown {
    if (!sees(root)) return undefined;
    const step = (value: unknown, key: unknown): unknown =>
      dataAt(originalOf(value)!, isObject(key) ? MORE : (key as string));
    return attempt(() => keys.reduce(step, root));
  },

  /** A rule or a `state` option says which variable or private field it reads. */
  uses(name: string, read: () => unknown, cell?: object): void {
    const watcher = context.examined as Watcher | undefined;
    if (!watcher) return;
    if (cell) claim(cell, [{ watcher: watcher.reference, leak: undefined }]);
    nameRoot(watcher, name, read);
    attend(watcher, attempt(read));
  },
};
