import { addSubject, checkBudget, checkMode, checkOptions, type Trace } from '../../core/src/index.ts';
import { charge, COST } from './evidence/recording.ts';
import type { Watcher } from './evidence/watcher.ts';
import { addReferences } from './incremental/reference-rules.ts';
import { withoutChecks } from './rules/context.ts';
import type { WatchOptions } from './types.ts';

const COMMON = ['name', 'invariants', 'mode', 'followLeaks', 'state', 'graph', 'budget', 'references'];

export function checkWatchOptions(owner: string, options: WatchOptions<never>, more: string[]): void {
  checkOptions(owner, options, [...COMMON, ...more]);
  checkMode(options.mode);
  checkBudget(options.budget);
  if (typeof (options.invariants ?? {}) !== 'object') {
    throw new TypeError(`${owner}: invariants must be a record of named functions`);
  }
}

/** Applies options to a watcher, and lists it. Watching an object twice adds to its rules. */
export function setUp<T>(watcher: Watcher, options: WatchOptions<T>, declaredAt: Trace): void {
  const { settings, judge } = watcher;
  const { name, invariants = {}, mode, followLeaks, state, graph, budget, references } = options;
  watcher.name = name ?? watcher.name;
  settings.mode = mode ?? settings.mode;
  settings.budget = budget ?? settings.budget;
  settings.followLeaks = followLeaks ?? settings.followLeaks;
  settings.state = state ?? settings.state;
  if (graph) watcher.graph = () => withoutChecks(() => graph(watcher.target as T));
  for (const [ruleName, test] of Object.entries(invariants)) judge.addRule(ruleName, test, declaredAt);
  if (references !== undefined) addReferences(watcher, references, declaredAt);
  charge(COST.newObject);
  watcher.rescan();
  addSubject(watcher);
}
