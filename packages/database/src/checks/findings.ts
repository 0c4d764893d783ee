import { announce, createViolation, publish, type Violation } from '../../../core/src/index.ts';
import type { Finding } from './check.ts';
import type { Pace } from './pace.ts';

const identityOf = ({ identity, facts }: Finding): string => identity ?? facts.message;

export type CauseOf = (finding: Finding) => Partial<Finding['facts']>;

/** The failures that stand in one check, so that each is announced once and its repair too. */
export class Findings {
  /** The position in the database's history at which these were all that there were. */
  checkedAt: number | undefined;
  /** Whether the last full check ran to its end and listed everything. */
  isComplete = true;
  private readonly open = new Map<string, { finding: Finding; violation: Violation }>();
  private readonly subject: { subject: string; subjectId: string };

  constructor(subject: Findings['subject'], checkedAt: number | undefined) {
    this.subject = subject;
    this.checkedAt = checkedAt;
  }

  get size(): number {
    return this.open.size;
  }

  list(): Finding[] {
    return Array.from(this.open.values(), ({ finding }) => finding);
  }

  isNew(finding: Finding): boolean {
    return !this.open.has(identityOf(finding));
  }

  /** `heard` says that the caller passes it on, so that it need not go to the console. */
  add(finding: Finding, causeOf: CauseOf, heard: boolean): Violation {
    const known = this.open.get(identityOf(finding))?.violation;
    const violation =
      known ?? createViolation({ kind: 'data', ...this.subject, ...finding.facts, ...causeOf(finding) });
    this.open.set(identityOf(finding), { finding, violation });
    if (!known) announce(violation, { passedOn: heard, lasting: true });
    return violation;
  }

  /** Takes in what a check found. Those of `rechecked` that it did not find again have been repaired. */
  async update(rechecked: Finding[], found: Finding[], causeOf: CauseOf, pace: Pace): Promise<Violation[]> {
    const current = new Set(rechecked.length ? found.map(identityOf) : []);
    await pace.each(rechecked, (finding) => {
      const violation = this.open.get(identityOf(finding))?.violation;
      if (!violation || current.has(identityOf(finding))) return;
      this.open.delete(identityOf(finding));
      publish({ type: 'recovered', violation });
    });
    const violations: Violation[] = [];
    await pace.each(found, (finding) => violations.push(this.add(finding, causeOf, true)));
    return violations;
  }
}
