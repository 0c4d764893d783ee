type Leaf =
  string | number | bigint | boolean | symbol | null | undefined | Date | ((...args: never[]) => unknown);
type Join<Head extends string, Rest> = Head | `${Head}.${Rest & string}`;

/** The paths into a type, six steps deep. Past that, and where the type is not known, any text is taken. */
export type StatePath<T, Depth extends unknown[] = []> = unknown extends T
  ? string
  : T extends Leaf
    ? never
    : Depth['length'] extends 6
      ? string
      : T extends ReadonlyMap<unknown, infer Item> | ReadonlySet<infer Item>
        ? Join<'*', StatePath<Item, [...Depth, 0]>>
        : T extends readonly (infer Item)[]
          ? Join<'*', StatePath<Item, [...Depth, 0]>>
          : [keyof T] extends [never]
            ? string
            : string extends keyof T
              ? Join<'*', StatePath<T[keyof T], [...Depth, 0]>>
              : number extends keyof T
                ? Join<'*', StatePath<T[keyof T], [...Depth, 0]>>
                : | {
                      [K in keyof T & string]-?: T[K] extends (...args: never[]) => unknown
                        ? never
                        : Join<K, StatePath<T[K], [...Depth, 0]>>;
                    }[keyof T & string]
                  | Join<'*', StatePath<T[keyof T], [...Depth, 0]>>;

/** One reference, with its options. */
export interface Reference<Path extends string = string> {
  /** The Map, record, Set or array that the values point into. `''` is the state itself. */
  to: Path;
  /** The field that holds an item's id. Default: `'id'` in an array, and otherwise the key or member itself. */
  key?: string;
  /** Makes null and undefined a violation. */
  required?: boolean;
  /** For a reference from a collection into itself: following it never leads back. */
  acyclic?: boolean;
  /** The rule's name. Default: both paths. */
  name?: string;
  /** Your own words for a value that is not in the target. `item` is what the first `*` stands for. */
  message?: (item: never, value: unknown) => string;
}

/** Which values are ids, by path, and of what. In a path, `*` is each item of a collection. */
export type References<State = unknown> = {
  [Path in StatePath<State>]?: StatePath<State> | '' | Reference<StatePath<State> | ''>;
};
