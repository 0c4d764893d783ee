import type { StandardSchemaV1 } from '@standard-schema/spec';
import { print } from '../../core/src/index.ts';
import { diagnose } from './diagnose.ts';
import type { Check, CheckDescription, CheckLike } from './types.ts';

export type Test = (value: unknown) => boolean;

/** Turns a test, whose name is already right, into a check. Cheap, since checks are often written inline. */
export function toCheck<T>(test: Test, description: CheckDescription): Check<T> {
  const check = test as Test & { description: CheckDescription; '~standard': StandardSchemaV1.Props };
  check.description = description;
  check['~standard'] = {
    version: 1,
    vendor: 'holdfast',
    validate(value) {
      if (test(value)) return { value };
      const { path, complaint } = diagnose(test, value);
      return { issues: [{ message: complaint, path }] };
    },
  };
  return check as Check<T>;
}

/** As `toCheck`, setting the name at run time so that a minifier cannot change it. */
export function named<T>(name: string, test: Test, description: CheckDescription): Check<T> {
  return toCheck(Object.defineProperty(test, 'name', { value: name }), description);
}

export function requireCheck(check: unknown, role: string): asserts check is CheckLike {
  if (typeof check !== 'function' && !(check as Partial<StandardSchemaV1> | null)?.['~standard']) {
    throw new TypeError(`${role} must be a function or a Standard Schema, got ${print(check).text}`);
  }
}
