import {
  invoke,
  isObject,
  locate,
  preview,
  sourceAsWritten,
  trace,
  type AnyFunction,
  type Read,
  type SourceLocation,
  type Trace,
} from '../../../core/src/index.ts';
import { extend, ROOT, routeText, type Route } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import { findDescriptor, isNative, kindOf, type Kind } from './kind.ts';

const SHOWN_READS = 5;
const COMPARES_IDENTITY = /[!=]==?\s*(?![=\s]|null|undefined|void)|\.(has|get|includes|indexOf|is)\(/;
/** Array methods that compare their argument with the items, and so must see the originals. */
const SEARCHES = ['includes', 'indexOf', 'lastIndexOf'];

type Collection = Map<unknown, unknown>;
type Method = (...args: unknown[]) => unknown;

/** Hands a rule spies in place of its state, for one run, and notes what it reads through them. */
class ReadRecorder {
  reads: { route: Route; value: unknown }[] = [];
  firstReadAt: Trace | undefined;
  /** Whether the last thing that the rule did was to get a spy, and nothing from it. */
  endedOnSpy = false;
  private readonly spies = new Map<unknown, object>();
  private readonly spied = new Map<unknown, { original: object; route: Route }>();

  spyOn(value: unknown, route: Route): unknown {
    const kind = isObject(value) && typeof value === 'object' ? spyableKind(value) : undefined;
    this.endedOnSpy = !!kind;
    if (!kind) return value;
    const spy = this.spies.get(value) ?? this.createSpy(value as object, kind);
    this.spies.set(value, spy);
    this.spied.set(spy, { original: value as object, route });
    return spy;
  }

  private note(route: Route, value: unknown): unknown {
    // `items` and `items[2]` say nothing once `items[2].qty` is there.
    const { reads } = this;
    const index = reads.findLastIndex((read) => read.route === route.parent);
    if (index >= 0) reads.splice(index, 1);
    if (reads.push({ route, value }) > 100) reads.splice(0, 50);
    return this.spyOn(value, route);
  }

  private readonly originalOf = (value: unknown): unknown => this.spied.get(value)?.original ?? value;

  private *iterate(original: Collection, kind: Kind, route: Route, method: PropertyKey): Generator<unknown> {
    let index = 0;
    for (const [key, value] of original.entries()) {
      const step = kind === 'map' ? extend(route, 'entry', key) : extend(route, 'property', index++);
      const item = method === 'keys' && kind === 'map' ? key : this.note(step, value);
      const pairs = method === 'entries' || (method === Symbol.iterator && kind === 'map');
      yield pairs ? [kind === 'map' ? key : item, item] : item;
    }
  }

  private method(spy: object, kind: Kind, key: PropertyKey, fn: Method): Method {
    const { original, route } = this.spied.get(spy)!;
    const collection = kind === 'map' || kind === 'set' ? (original as Collection) : undefined;
    if (collection && (key === Symbol.iterator || ['keys', 'values', 'entries'].includes(key as string)))
      return () => this.iterate(collection, kind, route, key);
    if (collection && key === 'forEach') {
      return (visit, self) => {
        for (const [itsKey, item] of this.iterate(collection, kind, route, 'entries') as Iterable<unknown[]>)
          (visit as Method).call(self, item, itsKey, spy);
      };
    }
    // `diagnostics` is the rule itself. Any other method may need private fields, so only its result is noted.
    const looksInside =
      kind === 'array' ? isNative(fn) && !SEARCHES.includes(key as string) : key === 'diagnostics';
    if (looksInside || key === 'constructor' || typeof key === 'symbol') return fn;
    return (...given) => {
      const args = given.map(this.originalOf);
      const step = { ...extend(route, 'call', key), args: args.some(isObject) ? undefined : args };
      return this.note(step, invoke(fn, original, ...args));
    };
  }

  private createSpy(original: object, kind: Kind): object {
    const get = (_: object, key: PropertyKey): unknown => {
      const isRule = key === 'diagnostics';
      if (!isRule) this.firstReadAt ??= trace(get);
      const value: unknown = Reflect.get(original, key);
      const isMethod = typeof value === 'function' && !/^class\b/.test(sourceAsWritten(value));
      if (isMethod) return this.method(spy, kind, key, value as Method);
      // Vue asks whatever it is given whether it is one of its own.
      if (typeof key === 'symbol' || /^__v_|^constructor$/.test(key as string)) return value;
      return this.note(extend(this.spied.get(spy)!.route, 'property', key), value);
    };
    const look = <T>(answer: T): T => ((this.endedOnSpy = false), answer);
    // An empty target, since a proxy must give a frozen target's own values as they are.
    const spy: object = new Proxy(kind === 'array' ? [] : {}, {
      get,
      has: (_, key) => look(Reflect.has(original, key)),
      ownKeys: () => look(Reflect.ownKeys(original)),
      getPrototypeOf: () => look(Reflect.getPrototypeOf(original)),
      set: (_, key, value) => Reflect.set(original, key, this.originalOf(value)),
      getOwnPropertyDescriptor(target, key) {
        const descriptor = look(Reflect.getOwnPropertyDescriptor(original, key));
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

/** Runs a failed rule once more to learn what it reads, and where it is written. */
export function rerunForReads(
  rule: Rule,
  target: object,
  message: string | undefined,
): { reads?: Read[]; ruleLocation?: SourceLocation } {
  const recorder = new ReadRecorder();
  const agrees = rule.probe(recorder.spyOn(target, ROOT))?.message === message;
  const ruleLocation = locate(recorder.firstReadAt);
  // A spy is not `===` to its original, so the rerun may have failed earlier than the rule did.
  const source = sourceAsWritten(rule.name === 'diagnostics' ? (ruleOf(target) ?? rule.test) : rule.test);
  if (!agrees || (recorder.endedOnSpy && COMPARES_IDENTITY.test(source))) return { ruleLocation };
  const latest = new Map<string, unknown>();
  for (const { route, value } of recorder.reads) {
    const path = routeText(route);
    latest.delete(path);
    latest.set(path, value);
  }
  const reads = [...latest]
    .slice(-SHOWN_READS)
    .map(([path, value]) => ({ path, value: preview(value, path) }));
  return { ruleLocation, ...(reads.length > 0 && { reads }) };
}

const ruleOf = (target: object): AnyFunction | undefined =>
  findDescriptor(target, 'diagnostics')?.value as AnyFunction | undefined;
