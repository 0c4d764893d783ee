import type { GraphReader, ObjectGraph } from './graph.ts';
import type { SourceLocation, Violation } from './violation.ts';

export interface RuleStatus {
  name: string;
  runs: number;
  /** Time spent in the runs that were timed, and how many those were. */
  timedMs: number;
  timedRuns: number;
  violation?: Violation;
  /** Set while it fails but is not judged, because the object may be half-way through a change. */
  undecided?: boolean;
}

export interface ObjectSubject {
  readonly kind: 'object';
  readonly id: string;
  readonly name: string;
  readonly rules: readonly RuleStatus[];
  /** Checks that are no function of the state, such as `immutable`. */
  otherRules?: readonly RuleStatus[];
  /** The user's frames when it was made, innermost first. */
  readonly origin: SourceLocation[];
  state(): unknown;
  graph?: () => ObjectGraph;
  /** As the option of that name gave them. */
  references?: object;
  /** Who last wrote the value under `key` of `owner`, which is at `path` in the state. */
  writerOf?: (owner: object, key: unknown, path: string) => SourceLocation | undefined;
  /** Checks every rule in full, and returns the violations that stand. */
  checkFully(reason?: FullCheckReason): Violation[];
}

/**
 * Who asks for a full check, if it is not `checkAll()`. None of these counts as another sighting of a known failure.
 * - `idle`: an open panel. It leaves a failure unjudged while an async call is pending.
 * - `test`: a test that wants the violations so far.
 * - `end`: the end of a test or a process. A rule that still cannot be judged gets a notice.
 */
export type FullCheckReason = 'idle' | 'test' | 'end';

export interface DatabaseChecks {
  /** How many checks have run to their end and found nothing, and how many have not run to their end. */
  tally(): { held: number; open: number };
  /** Resolves once every commit so far has been checked. */
  catchUp(): Promise<void>;
}

export interface DatabaseSubject {
  readonly kind: 'database';
  readonly id: string;
  readonly name: string;
  /** The id that its knex instance has in query and commit events. */
  readonly connectionId: string;
  readonly reader: GraphReader;
  /** Absent on one from a copy of release 0.1, which shares the list of subjects. */
  readonly checks?: DatabaseChecks;
  /** Checks it in full, which finds what other connections have done. */
  refresh(): Promise<unknown>;
  readonly origin: SourceLocation[];
}

/** Something that a panel can ask about. */
export type Subject = ObjectSubject | DatabaseSubject;
