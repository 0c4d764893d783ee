import { isObject, tagOf } from '../../core/src/index.ts';
import { named, type Test } from './check.ts';
import type { Check, SimpleType } from './types.ts';

// Tags, not instanceof, so that values from another realm pass. Boxed primitives pass as in fn-arg-validator.
const isBoxed = (value: unknown, tag: string): boolean => typeof value === 'object' && tagOf(value) === tag;

export const isNumber = (value: unknown): value is number =>
  typeof value === 'number' || isBoxed(value, 'Number');
export const isString = (value: unknown): value is string =>
  typeof value === 'string' || isBoxed(value, 'String');

function timeOf(value: unknown): number | undefined {
  if (!(value instanceof Date) && !isBoxed(value, 'Date')) return undefined;
  try {
    return Date.prototype.getTime.call(value);
  } catch {
    return undefined;
  }
}

const simple = <T>(type: SimpleType | 'number' | 'string', test: Test): Check<T> =>
  named(type, test, { type });

function optional<T>(name: string, check: Check<T>): Check<T | null | undefined> {
  return named(name, (value) => value == null || check(value), { type: 'maybe', check });
}

function createBasicChecks() {
  const array = simple<unknown[]>('array', (value) => Array.isArray(value));
  const boolean = simple<boolean>(
    'boolean',
    (value) => typeof value === 'boolean' || isBoxed(value, 'Boolean'),
  );
  const buffer = simple<Uint8Array>('buffer', (value) => !!globalThis.Buffer?.isBuffer(value));
  const date = simple<Date>('date', (value) => timeOf(value) !== undefined);
  const func = simple<(...args: never[]) => unknown>('func', (value) => typeof value === 'function');
  const number = simple<number>('number', isNumber);
  const object = simple<object>('object', isObject);
  const string = simple<string>('string', isString);
  return {
    /** Accepts everything. */
    any: simple<unknown>('any', () => true),
    array,
    boolean,
    /** A Node.js Buffer. `bytes` also works in browsers. */
    buffer,
    /** Any Date, an invalid one too. See `validDate`. */
    date,
    func,
    /** Any number, NaN too. See `finite` and `integer`. */
    number,
    /** Any object, arrays and functions too. */
    object,
    string,
    maybeArray: optional('maybeArray', array),
    maybeBoolean: optional('maybeBoolean', boolean),
    maybeBuffer: optional('maybeBuffer', buffer),
    maybeDate: optional('maybeDate', date),
    maybeFunc: optional('maybeFunc', func),
    maybeNumber: optional('maybeNumber', number),
    maybeObject: optional('maybeObject', object),
    maybeString: optional('maybeString', string),
    /** A number with no fraction. */
    integer: simple<number>('integer', (value) => Number.isInteger(value)),
    /** A number other than NaN and the infinities. */
    finite: simple<number>('finite', (value) => Number.isFinite(value)),
    bigint: simple<bigint>('bigint', (value) => typeof value === 'bigint'),
    /** A Uint8Array, which includes Buffers. */
    bytes: simple<Uint8Array>('bytes', (value) => ArrayBuffer.isView(value) && tagOf(value) === 'Uint8Array'),
    /** A Date that holds a time. */
    validDate: simple<Date>('validDate', (value) => Number.isFinite(timeOf(value))),
  };
}

export const basicChecks = /* @__PURE__ */ createBasicChecks();
