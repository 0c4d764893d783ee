import {
  findDescriptor,
  invoke,
  isObject,
  keepingFrame,
  type AnyFunction,
} from '../../../../core/src/index.ts';
import { assignmentSlot } from '../../evidence/slots.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import { keepingRegExpState } from '../../rules/regexp-state.ts';
import { extend, ROOT } from '../../rules/route.ts';
import { isClass } from '../imitate.ts';
import { arrayMethods } from './array-methods.ts';
import { collectionMethods } from './collection-classes.ts';
import { sizeOf } from './collection-methods.ts';
import { watchInstance } from './instances.ts';
import { Invocation, memberOf, wrapMethod } from './invocation.ts';
import {
  beginArrayChange,
  dependOn,
  expose,
  KEYS,
  knownStandIn,
  markOpaque,
  notify,
  type Change,
  type StandIn,
} from './stand-in.ts';
import { toStored, unwrap } from './unwrap.ts';
import { beginWrite } from './writes.ts';

const ITERATOR_STEPS: readonly PropertyKey[] = ['next', 'return', 'throw'];

const inheritedDescriptor = (object: object, key: PropertyKey): PropertyDescriptor | undefined =>
  findDescriptor(Reflect.getPrototypeOf(object), key);
const isLocked = (descriptor?: PropertyDescriptor): boolean =>
  descriptor?.writable === false && !descriptor.configurable;

const usesThis = (fn: unknown): boolean =>
  keepingRegExpState(() => /\b(this|super|native code)\b/.test(Function.prototype.toString.call(fn)));

/** Setting an array's length, or an index past it, changes more than one property: those from this index on. */
function firstResized({ length }: unknown[], key: PropertyKey, value: unknown): number | undefined {
  if (key === 'length') return Math.min(length, Number(value) >>> 0);
  return typeof key === 'string' && Number(key) >= length ? Number(key) : undefined;
}

/** An assignment, a definition or a `delete`. */
interface PropertyWrite {
  key: PropertyKey;
  verb: '=' | 'define' | 'delete';
  value?: unknown;
  /** Absent when the property has this value already. */
  change: Change | undefined;
}

interface WrappedMethod {
  key: PropertyKey;
  fn: AnyFunction;
  wrapper: AnyFunction;
  inherited: boolean;
}

/** The traps for objects, arrays, iterators, functions, and the properties of a Map or Set that is not plain. */
class ObjectHandler implements ProxyHandler<object> {
  protected readonly standIn: StandIn;
  private methods: Map<PropertyKey, WrappedMethod> | undefined = undefined;
  private lastMethod: WrappedMethod | undefined = undefined;

  constructor(standIn: StandIn) {
    this.standIn = standIn;
    // The engine looks the trap up on every read, with no cache, and finds an own property soonest.
    this.get = ObjectHandler.prototype.get;
  }

  get(target: object, key: PropertyKey, receiver: unknown): unknown {
    const { standIn } = this;
    const raw = standIn.raw as Record<PropertyKey, unknown>;
    let cached = this.lastMethod;
    if (cached === undefined || cached.key !== key) cached = this.lastMethod = this.methods?.get(key);
    if (cached !== undefined && cached.inherited === true && raw[key] === cached.fn) return cached.wrapper;
    // A method of the object's own may have been frozen since, and must then come back as it is.
    const own = Object.getOwnPropertyDescriptor(raw, key);
    // What a stored function reads cannot be seen.
    if (typeof own?.value === 'function') markOpaque();
    if (cached !== undefined && own?.value === cached.fn && own.configurable) return cached.wrapper;

    dependOn(standIn, key);
    const getter = (own ?? inheritedDescriptor(raw, key))?.get;
    if (getter) {
      if (receiver !== standIn.proxy || key === '__proto__') return Reflect.get(raw, key, receiver);
      if (key === 'size' && (standIn.kind === 'map' || standIn.kind === 'set')) return sizeOf(standIn);
      if (standIn.kind === 'iterator') return raw[key];
      const call = new Invocation(standIn, memberOf('getter', key, getter, this.get), []);
      let result: unknown;
      try {
        // Not the getter itself, since the object may be another library's proxy, with a trap for this.
        result = invoke(Reflect.get, undefined, raw, key, call.self);
      } catch (error) {
        call.threw(error);
        throw error;
      }
      return keepingFrame(call.returned(result));
    }

    const value = raw[key];
    // The language forbids a proxy to return anything else for such a property.
    if (target === raw && isLocked(own)) {
      if (isObject(value)) markOpaque();
      return value;
    }
    if (typeof value !== 'function') this.checkRead(key);
    return this.present(key, value, own);
  }

  set(_target: object, key: PropertyKey, value: unknown, receiver: unknown): boolean {
    const { standIn } = this;
    const { raw } = standIn;
    if (receiver !== standIn.proxy) return Reflect.set(raw, key, value, receiver);
    const own = Reflect.getOwnPropertyDescriptor(raw, key);
    const setter = (own ?? inheritedDescriptor(raw, key))?.set;
    if (setter) {
      const args = [value];
      const call = new Invocation(standIn, memberOf('setter', key, setter, this.set), args);
      try {
        invoke(Reflect.set, undefined, raw, key, args[0], call.self);
      } catch (error) {
        call.threw(error);
        throw error;
      }
      call.returned(undefined);
      return true;
    }
    const stored = toStored(standIn, value);
    // A callback that cannot reach the object through `this` needs no wrapper, and so keeps its identity.
    if (stored === value && typeof value === 'function' && !usesThis(value)) {
      this.remember({ key, fn: value as AnyFunction, wrapper: value as AnyFunction, inherited: false });
    }
    const change = !own ? 'keys' : Object.is(own.value, stored) ? undefined : 'value';
    return keepingFrame(
      this.write({ key, verb: '=', value: stored, change }, this.set, () => Reflect.set(raw, key, stored)),
    );
  }

  defineProperty(_target: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    const { standIn } = this;
    const own = Reflect.getOwnPropertyDescriptor(standIn.raw, key);
    const locks = isLocked({ writable: false, ...own, ...descriptor });
    const hasValue = 'value' in descriptor;
    // A locked property must hold the very value that was given.
    const stored =
      hasValue && !locks
        ? { ...descriptor, value: toStored<unknown>(standIn, descriptor.value) }
        : descriptor;
    const apply = (): boolean => Reflect.defineProperty(standIn.raw, key, stored);
    if (!own || hasValue || descriptor.get || descriptor.set) {
      return keepingFrame(
        this.write({ key, verb: 'define', value: stored.value, change: 'keys' }, this.defineProperty, apply),
      );
    }
    notify(standIn, key, 'keys');
    return apply();
  }

  deleteProperty(_target: object, key: PropertyKey): boolean {
    const { raw } = this.standIn;
    const apply = (): boolean => Reflect.deleteProperty(raw, key);
    if (Object.hasOwn(raw, key))
      return keepingFrame(this.write({ key, verb: 'delete', change: 'keys' }, this.deleteProperty, apply));
    this.checkRead(key, this.deleteProperty);
    return apply();
  }

  has(_target: object, key: PropertyKey): boolean {
    dependOn(this.standIn, key);
    return Reflect.has(this.standIn.raw, key);
  }

  ownKeys(): (string | symbol)[] {
    dependOn(this.standIn, KEYS);
    return Reflect.ownKeys(this.standIn.raw);
  }

  getOwnPropertyDescriptor(_target: object, key: PropertyKey): PropertyDescriptor | undefined {
    dependOn(this.standIn, key);
    const descriptor = Reflect.getOwnPropertyDescriptor(this.standIn.raw, key);
    // Listing keys comes through here too, so only objects that already have a proxy are given one.
    const child = descriptor && !isLocked(descriptor) && knownStandIn(descriptor.value);
    return child ? { ...descriptor, value: child.proxy } : descriptor;
  }

  setPrototypeOf(_target: object, prototype: object | null): boolean {
    if (this.standIn.tracked) context.unseenChanges++;
    return Reflect.setPrototypeOf(this.standIn.raw, prototype);
  }

  apply(_target: object, self: unknown, args: unknown[]): unknown {
    const call = new Invocation(
      this.standIn,
      memberOf('method', 'call', this.standIn.raw as AnyFunction, this.apply),
      args,
    );
    let result: unknown;
    try {
      result = invoke(this.standIn.raw as AnyFunction, self, ...args);
    } catch (error) {
      call.threw(error);
      throw error;
    }
    return keepingFrame(call.returned(result));
  }

  construct(_target: object, args: unknown[], newTarget: object): object {
    const { standIn } = this;
    const type = standIn.raw as AnyFunction;
    const unwrapped: Watcher[] = [];
    const given = args.map((arg) => unwrap(arg, { receiver: standIn, keepsTracked: true, unwrapped }));
    // A subclass's constructor has yet to run, so its instance is not ready for checks.
    if (newTarget !== standIn.proxy)
      return Reflect.construct(type, given, newTarget as AnyFunction) as object;
    const instance = Reflect.construct(type, given) as object;
    return watchInstance(standIn, instance, this.construct, unwrapped)?.proxy ?? instance;
  }

  /** What a reader gets for a data property. */
  protected present(key: PropertyKey, value: unknown, own: PropertyDescriptor | undefined): unknown {
    const { standIn } = this;
    const inherited = !own;
    if (typeof value !== 'function') {
      return key === 'prototype' && typeof standIn.raw === 'function'
        ? value
        : expose(standIn, value, 'property', key);
    }
    const fn = value as AnyFunction;
    if (standIn.kind === 'iterator' && !ITERATOR_STEPS.includes(key)) return fn;
    if (standIn.kind === 'array') {
      // Items are data, and the built-in methods that only read work through the proxy as they are.
      const isItem = typeof key === 'string' && Number(key) >= 0;
      if (isItem || fn === Reflect.get(Array.prototype, key)) return (!isItem && arrayMethods.get(fn)) || fn;
    }
    const replacement = collectionMethods.get(fn);
    if (replacement) return replacement;
    // What every object or function inherits works through the proxy as it is.
    const isUniversal = (): boolean =>
      fn === (inheritedDescriptor(() => {}, key)?.value as unknown) || fn === Reflect.get({}, key);
    if (key === 'constructor' || (inherited && isUniversal())) return fn;

    const cached = this.methods?.get(key);
    if (cached?.fn === fn) return cached.wrapper;
    if (isClass(fn) || knownStandIn(fn)) return knownStandIn(fn)?.proxy ?? fn;
    const wrapper = wrapMethod(standIn, key, fn);
    this.remember({ key, fn, wrapper, inherited });
    return wrapper;
  }

  private remember(method: WrappedMethod): void {
    (this.methods ??= new Map()).set(method.key, (this.lastMethod = method));
  }

  /** object-diagnostics checks after reads too. */
  private checkRead(key: PropertyKey, entry: AnyFunction = this.get): void {
    const watcher = this.standIn.owners.self;
    if (!watcher?.settings.compatible || typeof key === 'symbol' || watcher.judge.hasPendingCalls) return;
    watcher.judge
      .check({ operation: extend(ROOT, 'property', key), isBlamedOnlyOnProof: true }, 'throw', entry)
      ?.raise(entry);
  }

  private write(
    { key, verb, value, change }: PropertyWrite,
    entry: AnyFunction,
    apply: () => boolean,
  ): boolean {
    const { standIn } = this;
    const start =
      standIn.tracked && standIn.kind === 'array'
        ? firstResized(standIn.raw as unknown[], key, value)
        : undefined;
    const notifyReaders = start !== undefined && beginArrayChange(standIn, start);
    const slot = assignmentSlot(standIn.raw, key);
    const finish = beginWrite(standIn, { slot, verb, args: verb === 'delete' ? [] : [value] }, entry);
    if (!apply()) return false;
    if (notifyReaders) notifyReaders();
    else if (change) notify(standIn, key, change);
    finish?.();
    return true;
  }
}

/**
 * A proxy may not hand out a wrapper for a frozen property of its target, so a frozen object gets a copy as the
 * target. The copy is frozen in turn, wrappers in place, only when someone asks whether it is.
 */
class FrozenHandler extends ObjectHandler {
  override getOwnPropertyDescriptor(copy: object, key: PropertyKey): PropertyDescriptor | undefined {
    const descriptor = Reflect.getOwnPropertyDescriptor(this.standIn.raw, key);
    if (!descriptor) return undefined;
    if ('value' in descriptor) descriptor.value = this.present(key, descriptor.value, descriptor);
    Reflect.defineProperty(copy, key, descriptor);
    return descriptor;
  }

  override defineProperty(copy: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    return !!this.getOwnPropertyDescriptor(copy, key) && Reflect.defineProperty(copy, key, descriptor);
  }

  isExtensible(copy: object): boolean {
    return !Reflect.preventExtensions(copy);
  }
}

export function createProxy(standIn: StandIn): object {
  const { raw, kind } = standIn;
  const needsCopy =
    typeof raw === 'object' && (kind === 'object' || kind === 'array') && Object.isFrozen(raw);
  if (!needsCopy) return new Proxy(raw, new ObjectHandler(standIn));
  const copy: object = kind === 'array' ? new Array((raw as unknown[]).length) : {};
  for (const key of Reflect.ownKeys(raw)) {
    Reflect.defineProperty(copy, key, { ...Reflect.getOwnPropertyDescriptor(raw, key), configurable: true });
  }
  return new Proxy(
    Object.setPrototypeOf(copy, Reflect.getPrototypeOf(raw)) as object,
    new FrozenHandler(standIn),
  );
}
