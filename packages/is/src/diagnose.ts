import { isSecret, MASK, pathStep, print, raw } from '../../core/src/index.ts';
import { expectation } from './expectation.ts';
import { readPath, stepsOf } from './property-path.ts';
import { descriptionOf, issuesOf, passes } from './run.ts';
import type { CheckLike } from './types.ts';

/** The innermost reason that a value fails a check. */
interface Cause {
  path: PropertyKey[];
  check: CheckLike;
  value: unknown;
  /** Another library's own words. */
  issue?: string;
}

export interface Diagnosis {
  path: PropertyKey[];
  pathText: string;
  expected: string;
  given: string;
  /** `expected …, got …` */
  complaint: string;
}

function schemaCause(here: Cause): Cause {
  const issue = issuesOf(here.check, here.value)?.[0];
  if (!issue) return here;
  const steps = Array.from(issue.path ?? [], (step) => (typeof step === 'object' ? step.key : step));
  const value = steps.reduce(
    (owner, step) => (owner as Record<PropertyKey, unknown> | null)?.[step],
    here.value,
  );
  return { check: here.check, path: [...here.path, ...steps], value, issue: issue.message };
}

function findCause(check: CheckLike, value: unknown, path: PropertyKey[]): Cause {
  const here = { path, check, value };
  const description = descriptionOf(check);
  switch (description?.type) {
    case undefined:
      return schemaCause(here);
    case 'objectWithProps':
      for (const [key, inner] of Object(value) === value ? Object.entries(description.props) : []) {
        const item = readPath(value, key);
        if (!passes(inner, item)) return findCause(inner, item, [...path, ...stepsOf(value, key)]);
      }
      return here;
    case 'arrayOf': {
      const index = Array.isArray(value) ? value.findIndex((item) => !passes(description.check, item)) : -1;
      return index < 0 ? here : findCause(description.check, (value as unknown[])[index], [...path, index]);
    }
    case 'allOf': {
      const failed = description.checks.find((inner) => !passes(inner, value));
      return failed ? findCause(failed, value, path) : here;
    }
    case 'maybe':
    case 'oneOf': {
      // When only one alternative fits the value's outer shape, its complaint is the useful one.
      const alternatives = 'checks' in description ? description.checks : [description.check];
      const deeper = alternatives
        .map((inner) => findCause(inner, value, path))
        .filter((cause) => cause.path.length > path.length);
      return deeper.length === 1 ? deeper[0]! : here;
    }
    default:
      return here;
  }
}

/** Says where and why `value` fails `check`. Called only after the check has failed. */
export function diagnose(check: CheckLike, root: unknown): Diagnosis {
  const { path, value, issue, check: failed } = findCause(check, raw(root), []);
  const text = path.some(isSecret) ? MASK : print(value).text;
  const type = Array.isArray(value) ? 'array' : typeof value;
  const given = value == null ? String(value) : `${type} ${text}`;
  const expected = expectation(failed);
  // Other libraries quote the value in their messages.
  const detail = issue && !text.includes(MASK) ? ` (${issue.slice(0, 200)})` : '';
  return {
    path,
    pathText: path.map(pathStep).join('').replace(/^\./, ''),
    expected: expected + detail,
    given,
    complaint: `expected ${expected}${detail}, got ${given}`,
  };
}
