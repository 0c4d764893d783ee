import type { ReactElement } from 'react';
import { Empty } from '../common/empty.tsx';
import { plural } from '../common/format.ts';
import { usePanel, type PanelState } from '../store.ts';

interface Tally {
  invariants: number;
  databaseChecks: number;
  /** Rules and checks that have no verdict yet. */
  waiting: number;
}

function tallyOf(subjects: PanelState['subjects']): Tally {
  const rules = subjects.flatMap((subject) => subject.rules);
  const invariants = rules.filter(({ runs, undecided }) => runs && !undecided).length;
  const sum = (key: 'held' | 'open'): number =>
    subjects.reduce((all, { checks }) => all + (checks?.[key] ?? 0), 0);
  return { invariants, databaseChecks: sum('held'), waiting: rules.length - invariants + sum('open') };
}

/** Whether having no failure means anything: checks have run, and nothing is in doubt. */
export function isGreen({ subjects, passed, caveat, notices, dropped }: PanelState): boolean {
  const { invariants, databaseChecks, waiting } = tallyOf(subjects);
  return (
    invariants + databaseChecks + passed > 0 && !waiting && !caveat && !notices.length && !dropped.failures
  );
}

const holding = (count: number, noun: string): string | false =>
  count > 0 && `${plural(count, noun)} ${count === 1 ? 'holds' : 'hold'}.`;

/** What stands in place of an empty list of failures. */
export function Verdict(): ReactElement {
  const { invariants, databaseChecks, waiting } = tallyOf(usePanel((state) => state.subjects));
  const passed = usePanel((state) => state.passed);
  const caveat = usePanel((state) => (state.report ? undefined : state.caveat));
  const good = usePanel(isGreen);
  const facts = [
    holding(invariants, 'invariant'),
    holding(databaseChecks, 'database check'),
    passed > 0 && `${plural(passed, 'check')} of arguments, assertions and contracts held.`,
    waiting > 0 && `${plural(waiting, 'rule')} ${waiting === 1 ? 'is' : 'are'} not judged yet.`,
  ].filter(Boolean);
  if (caveat) {
    return (
      <Empty title={caveat.title} tone={caveat.isBad ? 'bad' : undefined}>
        {caveat.text} {facts.join(' ')}
      </Empty>
    );
  }
  if (!(invariants + databaseChecks + passed)) {
    return (
      <Empty title="Nothing has been checked">
        {facts[0] ||
          'Check something with is.valid(), assert(), contract() or watch(), and what breaks shows here.'}
      </Empty>
    );
  }
  return (
    <Empty title="No failures" tone={good ? 'good' : undefined}>
      {facts.join(' ')} A rule that breaks shows here at once, with its line.
    </Empty>
  );
}
