import type { Arbitrary } from 'fast-check';
import type { CheckLike } from '../../is/src/index.ts';

/** Where one argument's values come from. */
export type ArgumentSource = CheckLike | Arbitrary<unknown>;

/** One method call. */
export interface Call {
  method: string;
  args: unknown[];
}

/** Options of `explore`. */
export interface ExploreOptions {
  /** For each method, one `is` check or fast-check arbitrary per argument. Not needed for `contract({ args })`. */
  calls?: Record<string, readonly ArgumentSource[]>;
  /** Default: a random one, which the result gives. */
  seed?: number;
  /** How many sequences to try. Default 1000. */
  runs?: number;
  /** The longest sequence. Default 20. */
  maxCalls?: number;
  /** When to give up. Default 10,000. */
  timeoutMs?: number;
  signal?: AbortSignal;
  /** Counts a failed `assert` in a method as a finding, instead of as a refusal of the call. */
  assertsAreBugs?: boolean;
  /** The module that exports `create` under its own name, for the import in the generated test. */
  from?: string;
  /** Called about twenty times a second. */
  onProgress?: (progress: { runs: number; total: number; shrinking: boolean }) => void;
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
  failure?: {
    /** The shortest sequence found. */
    calls: Call[];
    message: string;
    /** The source of a Vitest test that replays it. */
    test: string;
  };
}
