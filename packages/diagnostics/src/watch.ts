import {
  classNameOf,
  entryOf,
  isObject,
  print,
  raw,
  trace,
  type AnyFunction,
  type Trace,
} from '../../core/src/index.ts';
import { Watcher } from './evidence/watcher.ts';
import { checkWatchOptions, setUp } from './options.ts';
import { label } from './rules/route.ts';
import type { Trigger } from './rules/trigger.ts';
import { findReactivity, untracked } from './rules/untracked.ts';
import { inPlace } from './seeing/in-place/index.ts';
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

function watcherFor(target: object, createdAt: Trace): Watcher {
  if (!isObject(target)) throw new TypeError(`Only an object can be watched, got ${print(target).text}`);
  const original = raw(target);
  const name = typeof original === 'function' ? original.name : classNameOf(original);
  return entryOf(watchers, original, () => new Watcher(original, name || 'object', createdAt));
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
    register(object) {
      const watcher = watcherFor(object, at);
      setUp(watcher, options, at);
      if (typeof (object as Diagnosable).diagnostics === 'function')
        watcher.judge.addRule('diagnostics', callDiagnostics, at);
      return watcher;
    },
    checkFirst({ judge, target: instance }, from) {
      const trigger: Trigger = {
        operation: { ...label('watch()'), trace: at },
        isBudgeted: true,
        // A constructor that watches `this` may have more to do.
        ownCode: () => (options.inPlace && isUnderConstruction(instance, at) ? 'sync' : undefined),
      };
      judge.check(trigger, 'throw', from)?.raise(from);
    },
  };
  const watcher = watcherFor(target, at);
  // This finds Vue, whose proxies must be looked behind, and switches on the hook that reports a class's instances.
  if (isClass(watcher.target)) watcher.rescan();
  else untracked(() => findReactivity(watcher.target));
  const seen = isClass(watcher.target) ? way.seeClass(watcher, plan) : way.see(watcher, plan.except);
  // A class's options describe its instances.
  if (!isClass(watcher.target)) plan.checkFirst(plan.register(watcher.target), entry);
  return options.inPlace ? target : (seen as T);
}

export function addDiagnostics<T extends object>(target: T, entry: AnyFunction): T {
  const at = trace(entry, ORIGIN_FRAMES);
  const plan: ClassPlan = {
    except: [],
    register(object) {
      const watcher = watcherFor(object, at);
      watcher.settings.compatible = true;
      watcher.judge.addRule('diagnostics', callDiagnosticsForEffect, at);
      setUp(watcher, { followLeaks: false }, at);
      return watcher;
    },
    checkFirst: ({ judge }, from) => judge.check({ operation: label('new') }, 'throw', from)?.raise(from),
  };
  const watcher = plan.register(target);
  return (isClass(watcher.target) ? standIns.seeClass(watcher, plan) : standIns.see(watcher, [])) as T;
}
