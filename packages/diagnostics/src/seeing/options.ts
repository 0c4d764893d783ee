import { addSubject, checkBudget, checkMode, checkOptions, type Trace } from '../../../core/src/index.ts';
import type { Watcher } from '../evidence/watcher.ts';
import { looking } from '../rules/context.ts';
import type { Judge } from '../rules/judge.ts';
import { untracked } from '../rules/untracked.ts';
import type { WatchOptions } from '../types.ts';

type AddReferences = (
  judge: Judge,
  references: never,
  stateOf: (target: never) => unknown,
  isStore: boolean,
  declaredAt: Trace,
) => void;

/** References are checked by a layer above this one, which `engine.ts` plugs in. */
export const referenceRules: { add?: AddReferences } = {};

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
export function setUp<T>(
  watcher: Watcher,
  options: WatchOptions<T>,
  declaredAt: Trace,
  isStore = false,
): void {
  const { judge } = watcher;
  const { name, invariants = {}, mode, followLeaks, state, graph, budget, references } = options;
  judge.name = name ?? judge.name;
  judge.mode = mode ?? judge.mode;
  judge.share = budget ?? judge.share;
  watcher.followLeaks = followLeaks ?? watcher.followLeaks;
  if (state) judge.state = () => looking(() => state(judge.target as T));
  if (graph) judge.graph = () => looking(() => graph(judge.target as T));
  for (const [ruleName, test] of Object.entries(invariants)) judge.addRule(ruleName, test, declaredAt);
  if (references !== undefined)
    referenceRules.add!(judge, references as never, state ?? ((target) => target), isStore, declaredAt);
  untracked(() => watcher.refresh());
  addSubject(judge);
}
