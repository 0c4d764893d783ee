import { hub } from './hub.ts';
import { entryOf } from './maps.ts';

export const MASK = '[masked]';

const squash = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');

const squashedWords = /* @__PURE__ */ new WeakMap<readonly string[], string[]>();

/** Whether a key, path or statement mentions one of the configured secret words. */
export function isSecret(key: unknown): boolean {
  if (typeof key !== 'string') return false;
  const squashed = squash(key);
  return entryOf(squashedWords, hub.secretKeys, () => hub.secretKeys.map(squash)).some((word) =>
    squashed.includes(word),
  );
}
