import { entryOf, hub, liveSubjects, publish, type GraphReader, type Subject } from '../../core/src/index.ts';
import { declarationsOf, referenceGraph } from '../../references/src/index.ts';
import { readGraphView } from './graph-view.ts';
import { guessesOf } from './guesses.ts';
import { memoryReader, objectReader } from './memory-reader.ts';
import { readTree } from './state-tree.ts';
import type { Inspector, SubjectInfo } from './types.ts';

const MAX_SUBJECTS = 2000;

const GUESSING_MS = 20;

function infoOf(subject: Subject, mayGuess: boolean, source: string | undefined): SubjectInfo {
  const guesses = subject.kind === 'object' ? guessesOf(subject, mayGuess) : [];
  const { id, kind, name } = subject;
  const rules = subject.kind === 'object' ? [...subject.rules, ...(subject.otherRules ?? [])] : [];
  return {
    id,
    kind,
    name,
    location: subject.origin[0],
    ...(source && { source }),
    ...(subject.kind === 'database' && { checks: subject.checks?.tally() }),
    hasGraph: subject.kind === 'database' || !!(subject.graph ?? subject.references) || guesses.length > 0,
    ...(guesses.length > 0 && { guesses }),
    rules: rules.map(({ name: ruleName, runs, timedMs, timedRuns, violation, undecided }) => ({
      name: ruleName,
      runs,
      totalMs: timedRuns ? (timedMs / timedRuns) * runs : undefined,
      broken: violation?.message,
      ...(undecided && { undecided }),
    })),
  };
}

function readerOf(subjectId: string): GraphReader {
  const subject = hub.subjects.get(subjectId)?.deref();
  if (subject?.kind === 'database') return subject.reader;
  if (!subject) return memoryReader([], []);
  if (subject.graph) return objectReader(subject.graph(), subject.name);
  const guessed = (): object =>
    Object.fromEntries(guessesOf(subject).map(({ path, reference }) => [path, reference]));
  const declarations = declarationsOf(subject.references ?? guessed());
  return objectReader(
    referenceGraph(subject.state(), declarations, subject.name, !subject.references),
    subject.name,
  );
}

/** Turns what `work` throws into a rejection. */
const answer = <T>(work: () => T | Promise<T>): Promise<T> => new Promise((resolve) => resolve(work()));

/** Answers from the objects and databases of this page, worker or process, which `source` names. */
export function createLocalInspector(source?: string): Inspector {
  const refreshing = new Map<string, Promise<unknown>>();
  let nextToCheck = 0;
  return {
    subjects: () =>
      answer(() => {
        const deadline = performance.now() + GUESSING_MS;
        return liveSubjects()
          .slice(-MAX_SUBJECTS)
          .map((subject) => infoOf(subject, performance.now() < deadline, source));
      }),
    schema: (subjectId, exact) => answer(() => readerOf(subjectId).schema(exact)),
    graph: (subjectId, query) => answer(() => readGraphView(readerOf(subjectId), query)),

    passed: () => Promise.resolve(hub.passed || 0),

    async refresh(subjectId) {
      const subject = hub.subjects.get(subjectId)?.deref();
      if (subject?.kind !== 'database') return;
      // Asking again while it runs does not queue up more work for the database.
      await entryOf(refreshing, subjectId, () =>
        subject.refresh().finally(() => refreshing.delete(subjectId)),
      );
      publish({ type: 'subject', subjectId });
    },

    children: (subjectId, path, limit) =>
      answer(() => {
        const subject = hub.subjects.get(subjectId)?.deref();
        return subject?.kind === 'object'
          ? readTree(subject.state(), path, limit, subject.writerOf?.bind(subject))
          : { entries: [], total: 0 };
      }),

    checkSome: (budgetMs) =>
      answer(() => {
        const start = performance.now();
        const objects = liveSubjects().filter((subject) => subject.kind === 'object');
        for (let left = objects.length; left > 0 && performance.now() - start < budgetMs; left--) {
          const subject = objects[nextToCheck++ % objects.length]!;
          subject.checkFully('idle');
          guessesOf(subject);
        }
        return performance.now() - start;
      }),
  };
}
