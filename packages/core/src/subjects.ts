import type { GraphReader, ObjectGraph } from './graph.ts';
import { hub } from './hub.ts';
import { publish } from './stream.ts';
import type { SourceLocation, Violation } from './violation.ts';

export interface RuleStatus {
  name: string;
  runs: number;
  /** Time spent in the runs that were timed, and how many those were. */
  timedMs: number;
  timedRuns: number;
  violation?: Violation;
}

export interface ObjectSubject {
  readonly kind: 'object';
  readonly id: string;
  readonly name: string;
  readonly rules: readonly RuleStatus[];
  /** The user's frames when it was made, innermost first. */
  readonly origin: SourceLocation[];
  state(): unknown;
  graph?: () => ObjectGraph;
  /** Checks every rule in full. A `quiet` check does not count as another sighting of a known failure. */
  checkFully(quiet?: boolean): Violation[];
}

export interface DatabaseSubject {
  readonly kind: 'database';
  readonly id: string;
  readonly name: string;
  /** The id that its knex instance has in query and commit events. */
  readonly connectionId: string;
  readonly reader: GraphReader;
  readonly origin: SourceLocation[];
}

/** Something that a panel can ask about. */
export type Subject = ObjectSubject | DatabaseSubject;

const forgetter = /* @__PURE__ */ new FinalizationRegistry<string>((id) => hub.subjects.delete(id));

/** Lists a subject for as long as something else keeps it alive. */
export function addSubject(subject: Subject): void {
  if (hub.trial?.()) return;
  if (!hub.subjects.has(subject.id)) forgetter.register(subject, subject.id);
  hub.subjects.set(subject.id, new WeakRef(subject));
  publish({ type: 'subject', subjectId: subject.id });
}

export function removeSubject(subjectId: string): void {
  if (hub.subjects.delete(subjectId)) publish({ type: 'subject', subjectId });
}

export function liveSubjects(): Subject[] {
  return [...hub.subjects.values()].flatMap((reference) => reference.deref() ?? []);
}

/** Checks every live watched object in full, and returns the violations that stand. It does not throw them. */
export function checkAll(): Violation[] {
  return liveSubjects().flatMap((subject) => (subject.kind === 'object' ? subject.checkFully() : []));
}
