import { hub, type Mode } from './hub.ts';

/** Settings shared by the whole page, worker or process. */
export interface Configuration {
  /** Whether broken invariants and contracts throw or are only reported. Default `'throw'`. */
  mode?: Mode;
  /** Values are masked under any key that contains one of these words, in any letter case. */
  secretKeys?: readonly string[];
  /** Whether much-used object checks are compiled with `new Function`. Default true. */
  generateCode?: boolean;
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
  checkOptions('configure', changes, ['mode', 'secretKeys', 'generateCode']);
  const { mode = hub.mode, secretKeys = hub.secretKeys, generateCode = hub.generateCode } = changes;
  checkMode(mode);
  if (!Array.isArray(secretKeys) || secretKeys.some((key) => !key || typeof key !== 'string')) {
    throw new TypeError('secretKeys must be an array of words');
  }
  Object.assign(hub, { mode, secretKeys: [...(secretKeys as string[])], generateCode });
  return { mode, secretKeys: [...hub.secretKeys], generateCode };
}
