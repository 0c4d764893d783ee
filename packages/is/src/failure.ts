import { isSecret, MASK, print, raw, REPLAY_LIMITS, type ViolationFacts } from '../../core/src/index.ts';
import { diagnose } from './diagnose.ts';
import { nameOf } from './run.ts';
import type { CheckLike } from './types.ts';

/** A value as fn-arg-validator's messages show it: a string bare, anything else as JSON. */
export function headline(value: unknown): string {
  const { characters } = REPLAY_LIMITS;
  const clip = (text: string): string => (text.length > characters ? `${text.slice(0, characters)}…` : text);
  if (typeof value === 'string') return clip(value);
  if (!print(value, REPLAY_LIMITS).cut) {
    try {
      return clip(`${JSON.stringify(raw(value), (key, item: unknown) => (isSecret(key) ? MASK : item))}`);
    } catch {
      // JSON cannot hold it: a cycle, a BigInt or a getter that throws.
    }
  }
  return print(value).text;
}

export type Failure = Pick<ViolationFacts, 'message' | 'rule' | 'expected' | 'given' | 'path'>;

/** The words for a failed check. `role` names the value, such as `argument 1`. */
export function describeFailure(check: CheckLike, value: unknown, role: string): Failure {
  const { pathText, expected, given, complaint } = diagnose(check, value);
  const rule = nameOf(check);
  return {
    message: `${headline(value)} failed ${rule} check\n${role}${pathText && ` at ${pathText}`}: ${complaint}`,
    rule,
    expected,
    given,
    path: pathText || undefined,
  };
}
