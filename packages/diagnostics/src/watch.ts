import {
  classNameOf,
  isObject,
  print,
  raw,
  trace,
  type AnyFunction,
  type Trace,
} from '../../core/src/index.ts';
import { tracing, Watcher } from './evidence/watcher.ts';
import { context } from './rules/context.ts';
import type { Occasion } from './rules/occasion.ts';
import { label } from './rules/route.ts';
import { findReactivity } from './rules/untracked.ts';
import { inPlace } from './seeing/in-place/index.ts';
import { checkWatchOptions, setUp } from './seeing/options.ts';
import { isUnderConstruction } from './seeing/own-code.ts';
import { standIns } from './seeing/stand-ins/index.ts';
import type { ClassPlan } from './seeing/way.ts';
import type { WatchOptions } from './types.ts';

interface Diagnosable {
  diagnostics?: () => unknown;
}

const ORIGIN_FRAMES = 6;

/** One for each object, however often and in whichever way it is watched. */
const watchers = new WeakMap<object, Watcher>();

export const isWatched = (value: object): boolean => watchers.has(raw(value));

/** Puts the engine at rest after code was stopped from outside, when no `finally` runs. */
export function recoverFromInterrupt(): void {
  Object.assign(context, { ruleDepth: 0, rescan: false, examined: undefined, reader: undefined });
  tracing.running.length = 0;
}

function watcherFor(target: object, createdAt: Trace): Watcher {
  if (!isObject(target)) throw new TypeError(`Only an object can be watched, got ${print(target).text}`);
  const original = raw(target);
  const name = typeof original === 'function' ? original.name : classNameOf(original);
  if (!watchers.has(original)) watchers.set(original, new Watcher(original, name || 'object', createdAt));
  findReactivity(original);
  return watchers.get(original)!;
}

const isClass = (target: object): boolean => typeof target === 'function' && !!target.prototype;

const callDiagnostics = (target: Diagnosable): unknown => target.diagnostics?.();
// object-diagnostics pays no heed to what the method returns.
const callDiagnosticsForEffect = (target: Diagnosable): void => void target.diagnostics?.();

function checkChoices(target: object, options: WatchOptions<never>): void {
  checkWatchOptions('watch', options, ['inPlace', 'except']);
  const { except } = options;
  if (except && !options.inPlace) throw new TypeError('watch: except needs inPlace: true');
  if (except && (!Array.isArray(except) || except.some((key) => typeof key !== 'string')))
    throw new TypeError('watch: except must be an array of method names');
  if (options.inPlace && typeof target === 'function' && !isClass(target))
    throw new TypeError(
      'The calls of a function cannot be watched in place. Leave out inPlace, or use contract().',
    );
}

export function watch<T extends object>(target: T, options: WatchOptions<T> = {}, entry: AnyFunction): T {
  checkChoices(target, options);
  const at = trace(entry, ORIGIN_FRAMES);
  const way = options.inPlace ? inPlace : standIns;
  const plan: ClassPlan = {
    except: options.except ?? [],
    enrol(object) {
      const watcher = watcherFor(object, at);
      setUp(watcher, options, at);
      if (typeof (object as Diagnosable).diagnostics === 'function')
        watcher.judge.addRule('diagnostics', callDiagnostics, at);
      return watcher;
    },
    welcome({ judge }, from) {
      const occasion: Occasion = {
        operation: { ...label('watch()'), trace: at },
        admitted: true,
        // A constructor that watches `this` may have more to do.
        ownCode: () => (options.inPlace && isUnderConstruction(judge.target, at) ? 'sync' : undefined),
      };
      judge.check(occasion, 'throw', from)?.raise(from);
    },
  };
  const watcher = watcherFor(target, at);
  const seen = isClass(watcher.target) ? way.seeClass(watcher, plan) : way.see(watcher, plan.except);
  // A class's options describe its instances.
  if (!isClass(watcher.target)) plan.welcome(plan.enrol(watcher.target), entry);
  return options.inPlace ? target : (seen as T);
}

export function addDiagnostics<T extends object>(target: T, entry: AnyFunction): T {
  const at = trace(entry, ORIGIN_FRAMES);
  const plan: ClassPlan = {
    except: [],
    enrol(object) {
      const watcher = watcherFor(object, at);
      watcher.compatible = watcher.judge.throwsOwnErrors = true;
      watcher.judge.addRule('diagnostics', callDiagnosticsForEffect, at);
      setUp(watcher, { followLeaks: false }, at);
      return watcher;
    },
    welcome: ({ judge }, from) => judge.check({ operation: label('new') }, 'throw', from)?.raise(from),
  };
  const watcher = plan.enrol(target);
  return (isClass(watcher.target) ? standIns.seeClass(watcher, plan) : standIns.see(watcher, [])) as T;
}
