import type { Preview, ServerRequest, SourceLocation, Violation, Write } from './violation.ts';

/** One entry of a watched object's timeline. */
export interface Activity {
  subjectId: string;
  /** Counts from 1 for each object, so a gap shows that history was cut. */
  sequence: number;
  kind: 'call' | 'write';
  /** The operation as code that follows the object's name, such as `addSite({ id: 1 })`. */
  code: string;
  /** The store's action that made the call. */
  action?: string;
  /** Whether `code` is complete enough to run again. */
  exact: boolean;
  location?: SourceLocation;
  /** What it changed. Absent for a call whose effect is not known. */
  writes?: Write[];
  /** The message of the error that the call threw. */
  error?: string;
  async?: boolean;
  time: number;
}

/** One SQL statement that has finished. */
export interface Query {
  id: string;
  connectionId: string;
  sql: string;
  bindings: Preview[];
  durationMs: number;
  rows?: number;
  error?: string;
  transaction?: string;
  /** The tie-in call that this statement served. */
  call?: { id: string; name: string; location?: SourceLocation };
  /** The line that built it, for a write that served no tie-in call. */
  location?: SourceLocation;
  request?: ServerRequest;
  source?: string;
  time: number;
}

/** A committed change to one table. */
export interface Change {
  action: 'insert' | 'update' | 'delete';
  table: string;
  count: number;
}

/** Everything that travels on the stream. All of it survives `structuredClone`. */
export type HoldfastEvent =
  | { type: 'violation'; violation: Violation; lasting?: boolean }
  | { type: 'repeat'; id: string; count: number; time: number }
  | { type: 'recovered'; violation: Violation }
  | { type: 'subject'; subjectId: string }
  | { type: 'activity'; activity: Activity }
  | { type: 'query'; query: Query }
  | { type: 'commit'; connectionId: string; changes: Change[] }
  /** A process has ended, and its failures no longer stand; or a subject was replaced, and its failures go. */
  | { type: 'ended'; owner: string }
  /** Events that were left out on their way, because they came faster than they could be passed on. */
  | { type: 'dropped'; failures: number; queries: number }
  | { type: 'notice'; message: string; subjectId?: string };
