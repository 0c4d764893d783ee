import { hub } from './hub.ts';
import { publish } from './stream.ts';
import type { FullCheckReason, Subject } from './subject-types.ts';
import type { Violation } from './violation.ts';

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

/** Takes a subject that a newer one stands for off the panel, with its failures. */
export function retireSubject(subjectId: string): void {
  hub.subjects.delete(subjectId);
  publish({ type: 'ended', owner: subjectId });
}

export function liveSubjects(): Subject[] {
  return [...hub.subjects.values()].flatMap((reference) => reference.deref() ?? []);
}

export const checkObjects = (reason?: FullCheckReason): Violation[] =>
  liveSubjects().flatMap((subject) => (subject.kind === 'object' ? subject.checkFully(reason) : []));

/** Checks every live watched object in full, and returns the violations that stand. It does not throw them. */
export function checkAll(): Violation[] {
  return checkObjects();
}
