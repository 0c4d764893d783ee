import type { Arbitrary } from 'fast-check';
import type { CheckLike } from '../../is/src/index.ts';

/** Where one argument's values come from. */
export type ArgumentSource = CheckLike | Arbitrary<unknown>;

/** One method call. An argument that an earlier call returned is `{ resultOf }`, with that call's index. */
export interface Call {
  method: string;
  args: unknown[];
}

/** An error class, or a test of a thrown value. */
export type Refusal = (abstract new (...args: never[]) => unknown) | ((error: Error) => unknown);

/** How calls are judged, in a search and in its replay. */
export interface Rules<T = unknown, Model = unknown> {
  /** Makes a simple object that behaves as the real one should. It gets each call that it has a method for. */
  model?: (...args: never[]) => Model;
  /** Run after each call. One fails by throwing or by returning false. */
  invariants?: Record<string, (subject: T, model: Model) => unknown>;
  /** Whether the object's result agrees with the model's. Default: deep equality. */
  compare?: (actual: unknown, expected: unknown, method: string) => unknown;
  /** The errors by which the object turns a call down. */
  refusals?: readonly Refusal[];
  /** Counts a failed `assert` in a method as a finding, instead of as a refusal of the call. */
  assertsAreBugs?: boolean;
  /** How long a call may run before it is a finding; for a promise, five times that. Default 1000. */
  hangMs?: number;
}

/** Options of `replay`. */
export interface ReplayOptions<T = unknown, Model = unknown> extends Rules<T, Model> {
  /** The arguments of `create` and `model`. */
  args?: readonly unknown[];
  /** The methods whose results are handles, which are not compared with the model's. */
  handles?: readonly string[];
}

/** Options of `explore`. */
export interface ExploreOptions<T = unknown, Model = unknown> extends Rules<T, Model> {
  /**
   * For each method, one `is` check or fast-check arbitrary per argument. A property, with `[]`, is read. Not needed
   * for `contract({ args })`.
   */
  calls?: Record<string, readonly ArgumentSource[]>;
  /** The same for the arguments of `create`, which `model` gets too. */
  createWith?: readonly ArgumentSource[];
  /** Default: a random one, which the result gives. */
  seed?: number;
  /** How many sequences to try. With neither this nor `maxCalls`: 1000, and then longer ones while time remains. */
  runs?: number;
  /** The longest sequence. With `runs` alone, 20. */
  maxCalls?: number;
  /** When to give up. Default 10,000, of which a search that finds nothing uses 3,000. */
  timeoutMs?: number;
  signal?: AbortSignal;
  /** The module that exports `create` under its own name, for the import in the generated test. */
  from?: string;
  /** The test runner that the generated test is for. Default `'vitest'`. */
  runner?: 'vitest' | 'jest' | 'node';
  /** Called about twenty times a second. */
  onProgress?: (progress: { runs: number; total: number; shrinking: boolean }) => void;
  /** Called before each call, with its place in its sequence. A browser needs it to tell which call hangs. */
  onCall?: (call: Call, index: number) => void;
}

/** What a search found. */
export interface ExploreResult {
  /** True when nothing was found, every method was accepted at least once, and the search was not aborted. */
  ok: boolean;
  seed: number;
  /** The sequences tried, not counting those that shrank a failure. */
  runs: number;
  /** By method, the calls that ran. */
  accepted: Record<string, number>;
  /** By method, the calls that were skipped as the caller's fault. */
  refused: Record<string, number>;
  /** The methods that refused every call, of which a search with no finding says nothing. */
  neverAccepted: string[];
  /** Set when the search ended early. */
  stopped?: 'timeout' | 'aborted';
  /** Reasons to doubt the result. */
  warnings?: string[];
  failure?: {
    /** The shortest sequence found. */
    calls: Call[];
    /** With `createWith`, the arguments of `create`. */
    createArgs?: unknown[];
    message: string;
    /** The source of a test that replays it. */
    test: string;
    /** Set when the search ended while shrinking, so that a shorter sequence may exist. */
    cutShort?: boolean;
  };
}
