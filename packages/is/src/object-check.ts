import { hub, isObject, print } from '../../core/src/index.ts';
import { requireCheck, toCheck, type Test } from './check.ts';
import { isPath, readPath } from './property-path.ts';
import { descriptionOf, passes } from './run.ts';
import type { Check, CheckLike, Shape } from './types.ts';

type Props = Readonly<Record<string, CheckLike>>;

/** A check written inline is used once; only one that is reused this often repays compiling. */
const USES_BEFORE_COMPILING = 200;
let compilingIsForbidden = false;

function interpret(props: Props, value: unknown): boolean {
  if (value != null && !isObject(value)) return false;
  for (const key in props) {
    let item = (value as Record<string, unknown> | null | undefined)?.[key];
    if (item === undefined && isPath(key)) item = readPath(value, key);
    if (!passes(props[key]!, item)) return false;
  }
  return true;
}

/** Code with the keys written out lets the engine specialise each property read and inline each check. */
function compile(props: Props): Test | undefined {
  const keys = Object.keys(props);
  if (compilingIsForbidden || !hub.generateCode || keys.some(isPath)) return undefined;
  const tests = Object.values(props).map((check) =>
    descriptionOf(check) ? check : (value: unknown) => passes(check, value),
  );
  const body = keys.map((key, index) => `t${index}(v[${JSON.stringify(key)}])`).join('&&') || 'true';
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the only text from outside is keys, as JSON strings
    const build = new Function(
      'other',
      ...keys.map((_, index) => `t${index}`),
      `return v=>typeof v=="object"&&v!==null?${body}:other(v)`,
    ) as (...tests: unknown[]) => Test;
    return build((value: unknown) => interpret(props, value), ...tests);
  } catch {
    compilingIsForbidden = true;
    return undefined;
  }
}

/**
 * An object whose listed properties pass their checks. Other properties are allowed, and a dotted key is a path.
 * If every listed property is optional, null and undefined pass too.
 */
export function objectWithProps<P extends Props>(props: P): Check<Shape<P>> {
  if (!isObject(props))
    throw new TypeError(`objectWithProps needs an object of checks, got ${print(props).text}`);
  for (const key in props) {
    if (typeof props[key] !== 'function') requireCheck(props[key], `objectWithProps: the check for "${key}"`);
  }
  let uses = 0;
  let compiled: Test | undefined;
  // A method keeps its name through minification at no cost.
  const { objectWithProps: test } = {
    objectWithProps(this: void, value: unknown): boolean {
      if (compiled !== undefined) return compiled(value);
      if (++uses === USES_BEFORE_COMPILING) compiled = compile(props);
      return interpret(props, value);
    },
  };
  return toCheck(test, { type: 'objectWithProps', props });
}
