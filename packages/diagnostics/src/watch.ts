import {
  addSubject,
  checkMode,
  checkOptions,
  classNameOf,
  isObject,
  print,
  trace,
  type AnyFunction,
} from '../../core/src/index.ts';
import { label } from './route.ts';
import { Rule } from './rule.ts';
import type { WatchOptions } from './types.ts';
import { View, viewOf } from './view.ts';
import { Watcher } from './watcher.ts';

interface Diagnosable {
  diagnostics?: () => unknown;
}

/** For a watched class, how to watch its instances. */
const instanceWatchers = new WeakMap<object, (instance: object, entry: AnyFunction) => object>();

function addRule(watcher: Watcher, name: string, test: (target: never) => unknown): void {
  if (typeof test !== 'function') throw new TypeError(`Invariant "${name}" must be a function`);
  const index = watcher.rules.findIndex((rule) => rule.name === name);
  if (index < 0) watcher.rules.push(new Rule(name, test));
  else if (watcher.rules[index]!.test !== test)
    watcher.rules.splice(index, 1, new Rule(name, test))[0]!.recover();
}

export function checkWatchOptions(owner: string, options: WatchOptions<never>): void {
  checkOptions(owner, options, ['name', 'invariants', 'mode', 'followLeaks', 'state', 'graph']);
  checkMode(options.mode);
  if (typeof (options.invariants ?? {}) !== 'object') {
    throw new TypeError(`${owner}: invariants must be a record of named functions`);
  }
}

/** Applies options to a watcher. Watching an object twice adds to its rules. */
export function setUp<T>(watcher: Watcher, options: WatchOptions<T>): void {
  const { name, invariants = {}, mode, followLeaks, state, graph } = options;
  watcher.name = name ?? watcher.name;
  watcher.mode = mode ?? watcher.mode;
  watcher.followLeaks = followLeaks ?? watcher.followLeaks;
  if (state) watcher.state = () => state(watcher.target as T);
  if (graph) watcher.graph = () => graph(watcher.target as T);
  for (const [ruleName, test] of Object.entries(invariants)) addRule(watcher, ruleName, test);
  addSubject(watcher);
}

function attach(target: object, name: string | undefined, entry: AnyFunction): [View, Watcher] {
  if (!isObject(target)) throw new TypeError(`Only an object can be watched, got ${print(target).text}`);
  const view = viewOf(target) ?? new View(target, 'object');
  const { raw } = view;
  const ownName = typeof raw === 'function' ? raw.name : classNameOf(raw);
  view.watcher ??= new Watcher(raw, name ?? (ownName || 'object'), trace(entry, 4));
  return [view, view.watcher];
}

const callDiagnostics = (target: Diagnosable): unknown => target.diagnostics?.();
// object-diagnostics pays no heed to what the method returns.
const callDiagnosticsForEffect = (target: Diagnosable): void => void target.diagnostics?.();

export function watch<T extends object>(target: T, options: WatchOptions<T> = {}, entry: AnyFunction): T {
  checkWatchOptions('watch', options);
  const [view, watcher] = attach(target, options.name, entry);
  if (typeof view.raw === 'function' && view.raw.prototype) {
    // The options describe the instances.
    instanceWatchers.set(view.raw, (instance, from) => watch(instance as T, options, from));
    return view.proxy as T;
  }
  setUp(watcher, options);
  if (typeof (view.raw as Diagnosable).diagnostics === 'function')
    addRule(watcher, 'diagnostics', callDiagnostics);
  watcher.check(label('watch()'), entry, true)?.raise(entry);
  return view.proxy as T;
}

export function addDiagnostics<T extends object>(target: T, entry: AnyFunction): T {
  const [view, watcher] = attach(target, undefined, entry);
  watcher.compatible = true;
  watcher.followLeaks = false;
  addRule(watcher, 'diagnostics', callDiagnosticsForEffect);
  addSubject(watcher);
  if (typeof view.raw === 'function') {
    instanceWatchers.set(view.raw, (instance, from) => {
      const proxy = addDiagnostics(instance, from);
      viewOf(instance)?.watcher?.check(label('new'), from, true)?.raise(from);
      return proxy;
    });
  }
  return view.proxy as T;
}

/** Watches an instance of a watched class in the way that the class is. */
export function watchInstance(type: object, instance: object, entry: AnyFunction): object {
  return instanceWatchers.get(type)?.(instance, entry) ?? instance;
}
