import {
  CHANGING_METHODS,
  findDescriptor,
  invoke,
  isObject,
  raw,
  sourceAsWritten,
  trace,
  type Trace,
} from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import type { Fault } from '../rules/fault.ts';
import { extend, ROOT, type Route } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import { isComputedRef, isVueRef, originalOf } from './contents.ts';
import { isNative, kindOf, type Kind } from './kind.ts';
import type { Overlay } from './overlay.ts';
import type { RecordedWrite } from './write-log.ts';

/** Stands for the list of an object's keys. */
const KEYS = Symbol();
/** Stands for all of an object's content. */
const ALL = Symbol();
/** Thrown to stop a rule half-way. */
const STOP = new Error('Holdfast stopped this run of the rule');
/** Array methods that compare their argument with the items, and so must see the originals. */
const SEARCHES: readonly PropertyKey[] = ['includes', 'indexOf', 'lastIndexOf'];
const ITERATORS: readonly PropertyKey[] = ['keys', 'values', 'entries', Symbol.iterator];

type Collection = Map<unknown, unknown>;
type Method = (...args: unknown[]) => unknown;

interface Spied {
  original: object;
  kind: Kind;
  /** The way by which the rule last reached it. */
  route: Route;
}

/**
 * One run of a rule on read-only proxies of its argument, called spies, which record what it reads. With an overlay,
 * they give the values of an earlier state.
 */
export class RuleRun {
  readonly fault: Fault | undefined;
  /** The latest values that it read. */
  readonly values: { route: Route; value: unknown }[] = [];
  /** For each object that it reached, the keys that it read. */
  readonly keysRead = new Map<object, Set<unknown>>();
  /** The closure variables and private fields that a traced rule uses. */
  readonly usedNames = new Set<string>();
  readCount = 0;
  firstReadAt: Trace | undefined;
  /** Whether the last thing that the rule did was to get a spy, and read nothing from it. */
  lastResultWasSpy = false;
  /** Whether it read more than `maxReads` values, and was stopped. */
  wasCutShort = false;
  /** Whether it may have read more than was recorded, through a getter, a method or a closure. */
  isOpaque = false;
  /** Whether it read through one of Vue's proxies or refs, which an overlay cannot replace. */
  passedProxy = false;
  private isOver = false;
  private readonly overlay: Overlay | undefined;
  private readonly maxReads: number;
  private readonly spies = new Map<unknown, object>();
  private readonly spied = new Map<unknown, Spied>();

  constructor(
    rule: Rule,
    target: object,
    { overlay, maxReads }: { overlay?: Overlay; maxReads?: number } = {},
  ) {
    this.overlay = overlay;
    this.maxReads = maxReads ?? Infinity;
    const outer = context.usedNames;
    context.usedNames = this.usedNames;
    context.sawEach = false;
    this.fault = rule.runSilently(this.spyOn(target, ROOT));
    context.usedNames = outer;
    this.isOver = true;
    // A spy has no private fields, so a rule that uses one throws a TypeError.
    const usesOtherState =
      context.sawEach || this.usedNames.size > 0 || this.fault?.error instanceof TypeError;
    this.isOpaque ||= usesOtherState || !this.readCount;
  }

  hasRead(owner: object, key: unknown): boolean {
    const keys = this.keysRead.get(owner);
    return !!keys && (keys.has(ALL) || keys.has(key));
  }

  /** Whether the rule read something that a write changed. */
  dependsOn({ slot, before, after }: RecordedWrite): boolean {
    const keys = this.keysRead.get(slot.owner);
    if (!keys?.size) return false;
    return (
      !!slot.wide || this.hasRead(slot.owner, slot.key) || (before.length !== after.length && keys.has(KEYS))
    );
  }

  private spyOn(value: unknown, route: Route): unknown {
    this.lastResultWasSpy = false;
    if (typeof value !== 'object' || !value || this.isOver) return value;
    const original = raw(value);
    const behind = originalOf(original);
    if (!behind || isComputedRef(behind) || (this.overlay && behind !== original)) this.leaveOverlay();
    else this.passedProxy ||= behind !== original || isVueRef(behind);
    const kind = spyableKind(original);
    if (!kind) return this.read(original, ALL);
    const spy = this.spies.get(original) ?? this.createSpy(original, kind);
    this.spies.set(original, spy);
    this.spied.set(spy, { original, kind, route });
    if (!this.keysRead.has(original)) this.keysRead.set(original, new Set());
    this.lastResultWasSpy = true;
    return spy;
  }

  /** Records a read, and gives the object to read from. */
  private read(original: object, key: unknown): object {
    this.lastResultWasSpy = false;
    if (this.isOver) return original;
    if ((this.wasCutShort ||= ++this.readCount > this.maxReads)) throw STOP;
    const owner = originalOf(original) ?? original;
    this.keysRead.set(owner, (this.keysRead.get(owner) ?? new Set()).add(key));
    return this.overlay?.copies.get(original) ?? original;
  }

  /** The user's own code is about to run on the present state, so a run on an earlier one cannot go on. */
  private leaveOverlay(): void {
    this.isOpaque = true;
    if (this.overlay && !this.isOver) throw STOP;
  }

  private isComputed(source: object, key: PropertyKey): boolean {
    const descriptor = findDescriptor(source, key);
    // The getter of a plain ref reads only that ref, and Vue's proxy unwraps a ref that is a property.
    if (key === 'value' && isVueRef(source)) return !!this.overlay || !Object.hasOwn(source, '_rawValue');
    if (isObject(descriptor?.value) && isVueRef(descriptor.value)) return originalOf(source) !== source;
    return !!descriptor?.get;
  }

  private note(route: Route, value: unknown): unknown {
    // `items` and `items[2]` say nothing once `items[2].qty` is there.
    const { values } = this;
    const index = values.findLastIndex((read) => read.route === route.parent);
    if (index >= 0) values.splice(index, 1);
    if (values.push({ route, value }) > 100) values.splice(0, 50);
    return this.spyOn(value, route);
  }

  private *iterate({ original, kind, route }: Spied, method: PropertyKey): Generator<unknown> {
    let index = 0;
    for (const [key, value] of (this.read(original, ALL) as Collection).entries()) {
      const step = kind === 'map' ? extend(route, 'entry', key) : extend(route, 'property', index++);
      const item = method === 'keys' && kind === 'map' ? key : this.note(step, value);
      const itsKey =
        kind === 'map' && method !== 'values' ? this.spyOn(key, extend(route, 'item', key)) : item;
      this.read(original, ALL);
      const isPair = method === 'entries' || (method === Symbol.iterator && kind === 'map');
      yield isPair ? [itsKey, item] : method === 'keys' ? itsKey : item;
    }
  }

  private method(spy: object, key: PropertyKey, fn: Method): Method {
    const spied = this.spied.get(spy)!;
    const { original, kind, route } = spied;
    const isCollection = kind === 'map' || kind === 'set';
    const readsThroughSpy = kind === 'array' && isNative(fn) && !SEARCHES.includes(key);
    if (readsThroughSpy || key === 'constructor') return fn;
    const isBuiltIn = isNative(fn) && kind !== 'object';
    if (!isBuiltIn) this.leaveOverlay();
    if (isCollection && ITERATORS.includes(key)) return () => this.iterate(spied, key);
    if (isCollection && key === 'forEach') {
      return (visit, self) => {
        for (const [itsKey, item] of this.iterate(spied, 'entries') as Iterable<unknown[]>)
          (visit as Method).call(self, item, itsKey, spy);
      };
    }
    // Any other method may need private fields, so it runs on the original, and only its result is recorded.
    return (...given) => {
      const args = given.map((arg) => this.spied.get(arg)?.original ?? arg);
      if (isCollection && CHANGING_METHODS[kind]!.includes(key as string) && !this.mayWrite())
        return undefined;
      const source = this.read(original, !isBuiltIn ? key : key === 'get' || key === 'has' ? args[0] : ALL);
      const result = invoke(fn, source, ...args);
      if (typeof key === 'symbol') return result;
      return this.note(
        { ...extend(route, 'call', key), args: args.some(isObject) ? undefined : args },
        result,
      );
    };
  }

  /** A rule's writes are dropped. But a spy may end up in a cache, and the program's writes to it must then work. */
  private mayWrite(): boolean {
    this.leaveOverlay();
    return this.isOver;
  }

  private createSpy(original: object, kind: Kind): object {
    const get = (_: object, key: PropertyKey): unknown => {
      // This method is the rule itself, and reads through the spy.
      if (key === 'diagnostics') return Reflect.get(original, key);
      this.firstReadAt ??= trace(get);
      const isSize = kind === 'array' ? key === 'length' : kind !== 'object' && key === 'size';
      const source = this.read(original, isSize ? KEYS : key);
      if (!isSize && this.isComputed(source, key)) this.leaveOverlay();
      const value: unknown = Reflect.get(source, key);
      const isMethod = typeof value === 'function' && !sourceAsWritten(value).startsWith('class');
      if (isMethod) return this.method(spy, key, value as Method);
      // Vue asks whatever it is given whether it is one of its own.
      if (typeof key !== 'string' || key.startsWith('__v_') || key === 'constructor') return value;
      return this.note(extend(this.spied.get(spy)!.route, 'property', key), value);
    };
    // An empty target, since a proxy must give a frozen target's own values as they are.
    const spy: object = new Proxy(kind === 'array' ? [] : {}, {
      get,
      has: (_, key) => Reflect.has(this.read(original, key), key),
      ownKeys: () => Reflect.ownKeys(this.read(original, KEYS)),
      getPrototypeOf: () => ((this.lastResultWasSpy = false), Reflect.getPrototypeOf(original)),
      set: (_, key, value) => !this.mayWrite() || Reflect.set(original, key, value),
      deleteProperty: (_, key) => !this.mayWrite() || Reflect.deleteProperty(original, key),
      getOwnPropertyDescriptor: (target, key) => {
        const descriptor = Reflect.getOwnPropertyDescriptor(this.read(original, KEYS), key);
        const fixed = Reflect.getOwnPropertyDescriptor(target, key);
        return (
          descriptor &&
          (fixed ? { ...fixed, value: descriptor.value as unknown } : { ...descriptor, configurable: true })
        );
      },
    });
    return spy;
  }
}

function spyableKind(value: object): Kind | undefined {
  // By `instanceof` too, for the Maps and Sets of Vue.
  const kind = kindOf(value) ?? (value instanceof Map ? 'map' : value instanceof Set ? 'set' : undefined);
  return kind === 'date' || kind === 'iterator' ? undefined : kind;
}
