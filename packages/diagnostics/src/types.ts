import type { Mode, ObjectGraph } from '../../core/src/index.ts';
import type { CheckLike } from '../../is/src/index.ts';
import type { References } from '../../references/src/index.ts';

/** A rule about an object. It fails by throwing or by returning false. */
export type Invariant<T> = (target: T) => unknown;

/** Options of `watch`. */
export interface WatchOptions<T, State = unknown> {
  /** The name in violations and in the panel. Default: the class's name. */
  name?: string;
  /** The rules, by name. A `diagnostics()` method on the object counts as one more. */
  invariants?: Record<string, Invariant<T>>;
  /** Whether a broken rule throws or is only reported. Default: the mode set by `configure`. */
  mode?: Mode;
  /** Whether to follow what methods return, so that a write through it is seen. Default true. */
  followLeaks?: boolean;
  /**
   * Returns the target itself, and checks it after each call of a public method or setter. Arguments and results
   * are untouched, and a write from outside is found only later, or by tracing. Default false.
   */
  inPlace?: boolean;
  /** With `inPlace`, the methods to leave alone, as those that start with `_` are. */
  except?: readonly string[];
  /** The share of the time, above 0 and up to 1, that the rules may take. Default: that set by `configure`. */
  budget?: number;
  /** The state to show in the panel, for an object that keeps it in a closure or in private fields. */
  state?: (target: T) => State;
  /** Which values of the state are ids, and of what: `{ 'pinned.*': 'tasks' }`. Each is a rule, and gives the graph. */
  references?: References<unknown extends State ? T : State>;
  /** The state as nodes and edges, for the panel's graph. */
  graph?: (target: T) => ObjectGraph;
}

/** Options of `watchStore`, and of the `watched` middleware. */
export interface StoreOptions<S, State = unknown> extends Omit<
  WatchOptions<S, State>,
  'followLeaks' | 'inPlace' | 'except'
> {
  /** Makes any change of the current state in place a violation. Default false. */
  immutable?: boolean;
}

/** A store that replaces its state, as Redux and zustand do. */
export interface Store<S> {
  getState(): S;
  subscribe(listener: () => void): () => void;
}

/** The part of a Pinia store that `watchStore` uses. */
export interface PiniaStore {
  $id: string;
  $state: unknown;
  $subscribe(listener: () => void, options: { detached: true; flush: 'sync' }): () => void;
  $onAction(listener: (action: PiniaAction) => void, detached: true): () => void;
}

export interface PiniaAction {
  name: string;
  args: unknown[];
  after(listener: () => void): void;
  onError(listener: (error: unknown) => void): void;
}

type Condition<This, Args extends unknown[]> = (this: This, ...args: Args) => unknown;

/** One condition, or several by name. A condition fails by throwing or with a falsy result other than undefined. */
export type Conditions<This, Args extends unknown[]> =
  Condition<This, Args> | Record<string, Condition<This, Args>>;

/** What a function asks of its caller, and what it promises in return. */
export interface ContractSpec<This, Args extends unknown[], Result, Old> {
  /** The name in violations. Default: the function's name. */
  name?: string;
  /** One check or Standard Schema for each argument. */
  args?: readonly CheckLike[];
  requires?: Conditions<This, Args>;
  /** Runs before the call; `ensures` receives its result. */
  old?: (this: This, ...args: Args) => Old;
  ensures?: Conditions<This, [result: Awaited<Result>, old: Old, ...args: Args]>;
  /** A check or Standard Schema for the result. */
  returns?: CheckLike;
}

/** The function that `each` calls for every item of a collection. */
export type ItemCheck<C> =
  C extends ReadonlyMap<infer K, infer V>
    ? (item: V, key: K) => unknown
    : C extends ReadonlySet<infer V>
      ? (item: V, key: V) => unknown
      : C extends readonly (infer V)[]
        ? (item: V, index: number) => unknown
        : (item: C[keyof C], key: string) => unknown;
