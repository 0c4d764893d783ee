import { hub } from './hub.ts';

export const MASK = '[masked]';

const squash = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');

/** Whether a key, path or statement mentions one of the configured secret words. */
export function isSecret(key: unknown): boolean {
  if (typeof key !== 'string') return false;
  const squashed = squash(key);
  return hub.secretKeys.some((word) => squashed.includes(squash(word)));
}
