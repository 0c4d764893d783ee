import type { StandardSchemaV1 } from '@standard-schema/spec';

/** Limits on a number, or on a string's length. */
export interface Bounds {
  gt?: number;
  gte?: number;
  lt?: number;
  lte?: number;
}

export type SimpleType =
  | 'any'
  | 'array'
  | 'bigint'
  | 'boolean'
  | 'buffer'
  | 'bytes'
  | 'date'
  | 'finite'
  | 'func'
  | 'integer'
  | 'object'
  | 'validDate';

/** What a built-in check accepts, as data. */
export type CheckDescription =
  | { type: SimpleType }
  | ({ type: 'number' | 'string' } & Bounds)
  | { type: 'literal'; values: readonly unknown[] }
  | { type: 'matches'; pattern: RegExp }
  | { type: 'instanceOf'; name: string }
  | { type: 'maybe' | 'arrayOf'; check: CheckLike }
  | { type: 'oneOf' | 'allOf'; checks: readonly CheckLike[] }
  | { type: 'objectWithProps'; props: Readonly<Record<string, CheckLike>> };

/** A built-in check: a type guard that is also a Standard Schema. */
export interface Check<T> extends StandardSchemaV1<T> {
  (value: unknown): value is T;
  readonly description: CheckDescription;
}

// A method's parameter is bivariant, so `(n: number) => n > 0` is accepted and `(n) => …` gets `unknown`.
type Predicate = { test(value: unknown): unknown }['test'];

/** Anything that works as a check: a predicate or a Standard Schema. */
export type CheckLike = Predicate | StandardSchemaV1;

/** The type of the values that a check accepts. */
export type Infer<C> = C extends StandardSchemaV1
  ? StandardSchemaV1.InferInput<C>
  : C extends (value: unknown) => value is infer T
    ? T
    : unknown;

type Flatten<T> = { [K in keyof T]: T[K] } & {};
type OptionalKeys<P> = { [K in keyof P]: undefined extends Infer<P[K]> ? K : never }[keyof P];
type Intersect<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void
  ? I
  : never;
type Field<K, V, Optional> = K extends `${infer Head}.${infer Rest}`
  ? Optional extends true
    ? { [H in Head]?: Field<Rest, V, true> | null }
    : { [H in Head]: Field<Rest, V, false> }
  : Optional extends true
    ? { [H in K & PropertyKey]?: V }
    : { [H in K & PropertyKey]: V };

/** The type that `objectWithProps` accepts. */
export type Shape<P> =
  | Flatten<
      Intersect<{ [K in keyof P]: Field<K, Infer<P[K]>, K extends OptionalKeys<P> ? true : false> }[keyof P]>
    >
  | (keyof P extends OptionalKeys<P> ? null | undefined : never);

/** The type that `allOf` accepts. */
export type InferAll<C> = C extends readonly [infer First, ...infer Rest]
  ? Infer<First> & InferAll<Rest>
  : unknown;
