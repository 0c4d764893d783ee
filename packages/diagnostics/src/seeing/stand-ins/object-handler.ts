import { invoke, isObject, type AnyFunction } from '../../../../core/src/index.ts';
import type { Testimony } from '../../evidence/blame.ts';
import { findDescriptor } from '../../evidence/kind.ts';
import { assignmentSlot, tailOf } from '../../evidence/slots.ts';
import type { Verb } from '../../evidence/write-log.ts';
import type { Judge } from '../../rules/judge.ts';
import { extend } from '../../rules/route.ts';
import { isClass } from '../imitate.ts';
import { arrayMethods } from './array-methods.ts';
import { sizeOf } from './collection-methods.ts';
import { watchInstance } from './instances.ts';
import { Invocation } from './invocation.ts';
import { collectionMethods } from './twin-classes.ts';
import { toStored, unwrap } from './unwrap.ts';
import {
  dependOn,
  expose,
  KEYS,
  knownView,
  markOpaque,
  notify,
  notifyArray,
  ownersOf,
  unseenChanges,
  type View,
} from './view.ts';
import { wrapMethod } from './wrap-method.ts';
import { beginWrite, isWatched } from './writes.ts';

const ITERATOR_STEPS: readonly PropertyKey[] = ['next', 'return', 'throw'];

const inheritedDescriptor = (object: object, key: PropertyKey): PropertyDescriptor | undefined =>
  findDescriptor(Reflect.getPrototypeOf(object), key);
const isLocked = (descriptor?: PropertyDescriptor): boolean =>
  descriptor?.writable === false && !descriptor.configurable;

interface WrappedMethod {
  key: PropertyKey;
  fn: AnyFunction;
  wrapper: AnyFunction;
  inherited: boolean;
}

/** The traps for objects, arrays, iterators, functions, and the properties of a Map or Set that is not plain. */
class ObjectHandler implements ProxyHandler<object> {
  protected readonly view: View;
  private methods: Map<PropertyKey, WrappedMethod> | undefined = undefined;
  private lastMethod: WrappedMethod | undefined = undefined;

  constructor(view: View) {
    this.view = view;
    // The engine looks the trap up on every read, with no cache, and finds an own property soonest.
    this.get = ObjectHandler.prototype.get;
  }

  get(target: object, key: PropertyKey, receiver: unknown): unknown {
    const { view } = this;
    const raw = view.raw as Record<PropertyKey, unknown>;
    let cached = this.lastMethod;
    if (cached === undefined || cached.key !== key) cached = this.lastMethod = this.methods?.get(key);
    if (cached !== undefined && cached.inherited === true && raw[key] === cached.fn) return cached.wrapper;
    // A method of the object's own may have been frozen since, and must then come back as it is.
    const own = Object.getOwnPropertyDescriptor(raw, key);
    // What a stored function reads cannot be seen.
    if (typeof own?.value === 'function') markOpaque();
    if (cached !== undefined && own?.value === cached.fn && own.configurable) return cached.wrapper;

    dependOn(view, key);
    const getter = (own ?? inheritedDescriptor(raw, key))?.get;
    if (getter) {
      if (receiver !== view.proxy || key === '__proto__') return Reflect.get(raw, key, receiver);
      if (key === 'size' && (view.kind === 'map' || view.kind === 'set')) return sizeOf(view);
      if (view.kind === 'iterator') return raw[key];
      const call = new Invocation(view, 'property', key, [], this.get);
      let result: unknown;
      try {
        // Not the getter itself, since the object may be another library's proxy, with a trap for this.
        result = invoke(Reflect.get, undefined, raw, key, call.self);
      } catch (error) {
        call.threw(error);
        throw error;
      }
      return call.returned(result);
    }

    const value = raw[key];
    // The language forbids a proxy to return anything else for such a property.
    if (target === raw && isLocked(own)) {
      if (isObject(value)) markOpaque();
      return value;
    }
    if (typeof value !== 'function' && (view.watcher?.compatible || view.routes)) this.checkRead(key);
    return this.present(key, value, !own);
  }

  set(_target: object, key: PropertyKey, value: unknown, receiver: unknown): boolean {
    const { view } = this;
    const { raw } = view;
    if (receiver !== view.proxy) return Reflect.set(raw, key, value, receiver);
    const own = Reflect.getOwnPropertyDescriptor(raw, key);
    const setter = (own ?? inheritedDescriptor(raw, key))?.set;
    if (setter) {
      const args = [value];
      const call = new Invocation(view, 'property', key, args, this.set);
      try {
        invoke(Reflect.set, undefined, raw, key, args[0], call.self);
      } catch (error) {
        call.threw(error);
        throw error;
      }
      call.returned(undefined);
      return true;
    }
    const stored = toStored(view, value);
    // A callback that cannot reach the object through `this` needs no wrapper, and so keeps its identity.
    if (
      stored === value &&
      typeof value === 'function' &&
      !/\b(this|super|native code)\b/.test(Function.prototype.toString.call(value))
    ) {
      this.remember({ key, fn: value as AnyFunction, wrapper: value as AnyFunction, inherited: false });
    }
    const same = !!own && Object.is(own.value, stored);
    return this.change(key, '=', stored, this.set, !own, () => Reflect.set(raw, key, stored), same);
  }

  defineProperty(_target: object, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    const { view } = this;
    const own = Reflect.getOwnPropertyDescriptor(view.raw, key);
    const locks = isLocked({ writable: false, ...own, ...descriptor });
    const hasValue = 'value' in descriptor;
    // A locked property must hold the very value that was given.
    const stored =
      hasValue && !locks ? { ...descriptor, value: toStored<unknown>(view, descriptor.value) } : descriptor;
    const apply = (): boolean => Reflect.defineProperty(view.raw, key, stored);
    if (!own || hasValue || descriptor.get || descriptor.set) {
      return this.change(key, 'define', stored.value, this.defineProperty, true, apply);
    }
    notify(view, key, true);
    return apply();
  }

  deleteProperty(_target: object, key: PropertyKey): boolean {
    const { raw } = this.view;
    const apply = (): boolean => Reflect.deleteProperty(raw, key);
    if (Object.hasOwn(raw, key))
      return this.change(key, 'delete', undefined, this.deleteProperty, true, apply);
    this.checkRead(key, this.deleteProperty);
    return apply();
  }

  has(_target: object, key: PropertyKey): boolean {
    dependOn(this.view, key);
    return Reflect.has(this.view.raw, key);
  }

  ownKeys(): (string | symbol)[] {
    dependOn(this.view, KEYS);
    return Reflect.ownKeys(this.view.raw);
  }

  getOwnPropertyDescriptor(_target: object, key: PropertyKey): PropertyDescriptor | undefined {
    dependOn(this.view, key);
    const descriptor = Reflect.getOwnPropertyDescriptor(this.view.raw, key);
    // Listing keys comes through here too, so only objects that already have a proxy are given one.
    const child = descriptor && !isLocked(descriptor) && knownView(descriptor.value);
    return child ? { ...descriptor, value: child.proxy } : descriptor;
  }

  setPrototypeOf(_target: object, prototype: object | null): boolean {
    if (this.view.tracked) unseenChanges.count++;
    return Reflect.setPrototypeOf(this.view.raw, prototype);
  }

  apply(_target: object, self: unknown, args: unknown[]): unknown {
    const call = new Invocation(this.view, 'call', 'call', args, this.apply);
    let result: unknown;
    try {
      result = invoke(this.view.raw as AnyFunction, self, ...args);
    } catch (error) {
      call.threw(error);
      throw error;
    }
    return call.returned(result);
  }

  construct(_target: object, args: unknown[], newTarget: object): object {
    const { view } = this;
    const type = view.raw as AnyFunction;
    const guests: Judge[] = [];
    const given = args.map((arg) => unwrap(arg, view, true, guests));
    // A subclass's constructor has yet to run, so its instance is not ready for checks.
    if (newTarget !== view.proxy) return Reflect.construct(type, given, newTarget as AnyFunction) as object;
    const instance = Reflect.construct(type, given) as object;
    return watchInstance(view, instance, this.construct, guests)?.proxy ?? instance;
  }

  /** What a reader gets for a data property. */
  protected present(key: PropertyKey, value: unknown, inherited: boolean): unknown {
    const { view } = this;
    if (typeof value !== 'function') {
      return key === 'prototype' && typeof view.raw === 'function'
        ? value
        : expose(view, value, 'property', key);
    }
    const fn = value as AnyFunction;
    if (view.kind === 'iterator' && !ITERATOR_STEPS.includes(key)) return fn;
    if (view.kind === 'array') {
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
    if (isClass(fn) || knownView(fn)) return knownView(fn)?.proxy ?? fn;
    const wrapper = wrapMethod(view, key, fn);
    this.remember({ key, fn, wrapper, inherited });
    return wrapper;
  }

  private remember(method: WrappedMethod): void {
    (this.methods ??= new Map()).set(method.key, (this.lastMethod = method));
  }

  /** object-diagnostics checks after reads too. */
  private checkRead(key: PropertyKey, entry: AnyFunction = this.get): void {
    if (typeof key === 'symbol') return;
    for (const [watcher, route] of ownersOf(this.view)) {
      if (!watcher.compatible || route.parent) continue;
      const read: Testimony = { operation: extend(route, 'property', key), needsUndo: true };
      if (!watcher.judge.inFlight) watcher.judge.check(read, 'throw', entry)?.raise(entry);
    }
  }

  private change(
    key: PropertyKey,
    verb: Verb,
    value: unknown,
    entry: AnyFunction,
    keysChange: boolean,
    apply: () => boolean,
    same = false,
  ): boolean {
    const { view } = this;
    const list = view.kind === 'array' ? (view.raw as unknown[]) : undefined;
    // Setting the length, or an index past it, changes more than one property.
    const resizes = list && typeof key === 'string' && (key === 'length' || Number(key) >= list.length);
    const start = resizes ? Math.min(list.length, key === 'length' ? Number(value) >>> 0 : Infinity) : 0;
    const tail = resizes && tailOf(list, start);
    const finish =
      isWatched(view) &&
      beginWrite(view, assignmentSlot(view.raw, key, value), entry, verb, verb === 'delete' ? [] : [value]);
    if (!apply()) return false;
    if (tail && view.tracked) notifyArray(view, start, tail);
    else if (!same) notify(view, key, keysChange);
    if (finish) finish();
    return true;
  }
}

/**
 * A proxy may not hand out a wrapper for a frozen property of its target, so a frozen object gets a copy as the
 * target. The copy is frozen in turn, wrappers in place, only when someone asks whether it is.
 */
class FrozenHandler extends ObjectHandler {
  override getOwnPropertyDescriptor(copy: object, key: PropertyKey): PropertyDescriptor | undefined {
    const descriptor = Reflect.getOwnPropertyDescriptor(this.view.raw, key);
    if (!descriptor) return undefined;
    if ('value' in descriptor) descriptor.value = this.present(key, descriptor.value, false);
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

export function createProxy(view: View): object {
  const { raw, kind } = view;
  const needsCopy =
    typeof raw === 'object' && (kind === 'object' || kind === 'array') && Object.isFrozen(raw);
  if (!needsCopy) return new Proxy(raw, new ObjectHandler(view));
  const copy: object = kind === 'array' ? new Array((raw as unknown[]).length) : {};
  for (const key of Reflect.ownKeys(raw)) {
    Reflect.defineProperty(copy, key, { ...Reflect.getOwnPropertyDescriptor(raw, key), configurable: true });
  }
  return new Proxy(
    Object.setPrototypeOf(copy, Reflect.getPrototypeOf(raw)) as object,
    new FrozenHandler(view),
  );
}
