import { hub, type Mode } from './hub.ts';
import { print } from './print.ts';

/** Settings shared by the whole page, worker or process. */
export interface Configuration {
  /** Whether broken invariants and contracts throw or are only reported. Default `'throw'`. */
  mode?: Mode;
  /** Values are masked under any key that contains one of these words, in any letter case. */
  secretKeys?: readonly string[];
  /** Whether much-used object checks are compiled with `new Function`. Default true. */
  generateCode?: boolean;
  /** The share of the time, above 0 and up to 1, that one object's rules may take. Default 1: no check is skipped. */
  budget?: number;
  /** A signal library's `untrack`, so that what a rule reads is no dependency of the running effect. */
  untracked?: (run: () => void) => unknown;
}

const runAsItIs = (run: () => void): void => run();

export function checkBudget(budget: unknown): void {
  if (budget !== undefined && !(typeof budget === 'number' && budget > 0 && budget <= 1))
    throw new TypeError(`budget must be a share above 0 and up to 1, such as 0.1, got ${print(budget).text}`);
}

export function checkMode(mode: unknown): void {
  if (mode !== undefined && mode !== 'throw' && mode !== 'report') {
    throw new TypeError(`mode must be 'throw' or 'report', got ${JSON.stringify(mode)}`);
  }
}

/** Throws for an option that is not in `known`, since a misspelt option would silently switch a check off. */
export function checkOptions(owner: string, options: object, known: readonly string[]): void {
  for (const key of Object.keys(options)) {
    if (!known.includes(key))
      throw new TypeError(`${owner}: unknown option "${key}". Known: ${known.join(', ')}`);
  }
}

/** Changes the given settings and returns all of them. */
export function configure(changes: Configuration = {}): Required<Configuration> {
  checkOptions('configure', changes, ['mode', 'secretKeys', 'generateCode', 'budget', 'untracked']);
  const { mode = hub.mode, secretKeys = hub.secretKeys, generateCode = hub.generateCode } = changes;
  const { budget = hub.budget ?? 1, untracked = hub.untracked ?? runAsItIs } = changes;
  checkMode(mode);
  checkBudget(budget);
  if (typeof untracked !== 'function') throw new TypeError('untracked must be a function');
  if (!Array.isArray(secretKeys) || secretKeys.some((key) => !key || typeof key !== 'string')) {
    throw new TypeError('secretKeys must be an array of words');
  }
  Object.assign(hub, { mode, secretKeys: [...(secretKeys as string[])], generateCode });
  // The defaults are stored as absent, which is the cheapest thing for a check to test.
  hub.budget = budget < 1 ? budget : undefined;
  hub.untracked = untracked === runAsItIs ? undefined : untracked;
  return { mode, secretKeys: [...hub.secretKeys], generateCode, budget, untracked };
}
