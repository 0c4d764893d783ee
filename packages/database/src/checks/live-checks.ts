import type { Knex } from 'knex';
import { messageOf, pause, publish, type Violation } from '../../../core/src/index.ts';
import { isOpen } from '../knex-client.ts';
import { observe, type Observer } from '../observing/observe.ts';
import type { Write } from '../observing/transaction-log.ts';
import { bearsOn, causeFinder } from './causes.ts';
import {
  isUnreachable,
  MAX_FINDINGS,
  runCheck,
  runEach,
  type Check,
  type Finding,
  type Outcome,
} from './check.ts';
import { Findings } from './findings.ts';
import { History } from './history.ts';
import { Pace } from './pace.ts';
import { Schedule } from './schedule.ts';
import { Touched } from './touched.ts';

export interface LiveOptions {
  subject: string;
  subjectId: string;
  /** The checks as they are now: the same objects, until the tables or rules change. */
  checks(): Check[] | Promise<Check[]>;
  /** Whether to check after commits. */
  isWanted(): boolean;
  onProgress?: (done: number, total: number) => void;
}

const COMMIT_WAITS = 40;

/** The tables changed while a check ran, so what it found may be no fault. Its round starts again. */
class OutdatedCheck extends Error {}

/** Keeps a database's checks up to date with its commits, at the cost of what they changed. */
export class LiveChecks {
  private readonly knex: Knex;
  private readonly options: LiveOptions;
  private readonly observer: Observer;
  private readonly history: History;
  private readonly schedule = new Schedule(() => this.catchUp());
  private readonly standing = new Map<string, Findings>();
  private latest: Promise<unknown> = Promise.resolve();
  /** A position in the history at which the tables were empty, and so passed every check. */
  private emptyAt: number | undefined;

  constructor(knex: Knex, options: LiveOptions) {
    this.knex = knex;
    this.options = options;
    this.observer = observe(knex);
    this.history = new History(knex);
    this.observer.commitListeners.add(this.onCommit);
  }

  /** Runs every check in full. It gives the violations that stand, and how each check went. */
  checkAll(): Promise<{ violations: Violation[]; outcomes: [Check, Outcome][] }> {
    return this.inTurn(async (checks, pace) => {
      const outcomes = await runEach(checks, (check) => this.runInFull(check, pace), this.options.onProgress);
      return { violations: outcomes.flatMap(([, { violations }]) => violations), outcomes };
    });
  }

  /** Reports what a read came across, which belongs to the check with this id. */
  async report(checkId: string, finding: Finding): Promise<void> {
    const check = (await this.options.checks()).find(({ id }) => id === checkId)!;
    const findings = this.findingsOf(check);
    // No query here: the read may be inside a transaction that holds the only connection.
    if (findings.isNew(finding))
      findings.add(finding, causeFinder(check, this.history, findings.checkedAt), false);
  }

  /** Takes note that the checks are of other tables now. `isEmpty` says whether all of those are. */
  async restart(isEmpty: () => Promise<boolean>): Promise<void> {
    const position = this.history.end;
    this.emptyAt = (await isEmpty().catch(() => false)) ? position : undefined;
    // A round may have begun meanwhile. A check with failures standing must run again, to see them repaired.
    for (const findings of this.standing.values())
      findings.checkedAt = findings.list().length ? undefined : this.emptyAt;
    if (this.options.isWanted()) await this.history.learnSideEffects();
    this.request();
  }

  tally(): { held: number; open: number } {
    const all = [...this.standing.values()];
    const ended = all.filter(({ checkedAt, isComplete }) => checkedAt !== undefined && isComplete);
    return { held: ended.filter(({ size }) => !size).length, open: all.length - ended.length };
  }

  /** Asks for a round in the background, as a commit does. */
  request(): void {
    this.schedule.request();
  }

  stop(): void {
    this.observer.commitListeners.delete(this.onCommit);
  }

  private readonly onCommit = (writes: readonly Write[]): void => {
    this.history.add(writes);
    // Waiting leaves more statements to suspect, so it is only for a server that is too busy to record them.
    this.schedule.request(
      writes.every(({ request, call }) => request?.unrecorded && !request.test && call?.touched),
    );
  };

  private findingsOf({ id }: Check): Findings {
    const { subject, subjectId } = this.options;
    if (!this.standing.has(id)) this.standing.set(id, new Findings({ subject, subjectId }, this.emptyAt));
    return this.standing.get(id)!;
  }

  /** Rounds wait for each other, so that an older result cannot overwrite a newer one. */
  private inTurn<T>(round: (checks: Check[], pace: Pace) => Promise<T>): Promise<T> {
    const attempt = async (): Promise<T> => {
      const pace = new Pace();
      const position = this.history.end;
      const checks = await this.options.checks();
      const ids = new Set(checks.map(({ id }) => id));
      for (const [id, findings] of this.standing) {
        if (!ids.has(id) && this.standing.delete(id))
          await findings.update(findings.list(), [], () => ({}), pace);
      }
      const result = await round(checks, pace);
      this.history.release(position);
      return result;
    };
    const untilCurrent = (): Promise<T> =>
      attempt().catch((error: unknown) => {
        if (error instanceof OutdatedCheck) return untilCurrent();
        throw error;
      });
    const done = this.latest.then(untilCurrent);
    this.latest = done.catch(() => {});
    return done;
  }

  async catchUp(): Promise<void> {
    const isWanted = (): boolean =>
      isOpen(this.knex) && this.observer.commitListeners.has(this.onCommit) && this.options.isWanted();
    if (!isWanted()) return;
    await this.inTurn(async (checks, pace) => {
      for (const check of checks) if (isWanted()) await this.follow(check, pace);
    }).catch((error: unknown) => {
      // Timing out behind the program's open transaction is no news: its commit brings another round.
      if (isWanted() && !/held it idle|Timeout acquiring/.test(messageOf(error)))
        publish({ type: 'notice', message: `The database could not be checked: ${messageOf(error)}` });
    });
  }

  /** Brings one check up to date by the cheapest way that is sure. */
  private async follow(check: Check, pace: Pace): Promise<unknown> {
    const { history } = this;
    const findings = this.findingsOf(check);
    if (!history.keeps(findings.checkedAt)) return this.runInFull(check, pace);
    const position = history.end;
    const writes = history.since(findings.checkedAt);
    if (writes.length) await history.learnSideEffects();
    if (writes.some((write) => history.spreads(write))) return this.runInFull(check, pace);
    if (writes.some(({ changesSchema }) => changesSchema) && !findings.isComplete)
      return this.runInFull(check, pace);

    const parts = new Set(writes.filter((write) => bearsOn(write, check)).map(({ call }) => call?.touched));
    if (!parts.size) return (findings.checkedAt = position);
    const { local } = check;
    if (!local || parts.has(undefined) || !findings.isComplete) return this.runInFull(check, pace);
    const touched = Touched.ofAll(parts as Set<Touched>);
    const suspects = findings.list().filter((finding) => local.concerns(finding, touched));
    const found = await local.find(touched, suspects, pace).catch((error: unknown) => {
      // The full check will fail too, and say why.
      if (isUnreachable(error)) throw error;
    });
    if (!found || found.length > MAX_FINDINGS) return this.runInFull(check, pace);
    return this.settle(check, position, suspects, found, pace);
  }

  private async runInFull(check: Check, pace: Pace): Promise<Outcome & { violations: Violation[] }> {
    const findings = this.findingsOf(check);
    const position = this.history.end;
    // What a read reports while the check runs may be newer than the data that the check saw.
    const earlier = findings.list();
    await pace.breathe();
    const outcome = await runCheck(check, pace);
    if (outcome.failed && !isOpen(this.knex)) throw new Error('The database was closed');
    findings.isComplete = !outcome.unchecked && outcome.total <= MAX_FINDINGS;
    const rechecked = outcome.failed ? earlier.filter(({ facts }) => !facts.records) : earlier;
    return { ...outcome, violations: await this.settle(check, position, rechecked, outcome.findings, pace) };
  }

  private async settle(
    check: Check,
    position: number,
    rechecked: Finding[],
    found: Finding[],
    pace: Pace,
  ): Promise<Violation[]> {
    const { history } = this;
    const findings = this.findingsOf(check);
    const hasNews = found.some((finding) => findings.isNew(finding));
    // The check may have seen a commit before we heard of it. Without that one, another would take the blame.
    for (let waits = 0; hasNews && waits < COMMIT_WAITS && this.observer.isCommitting(); waits++)
      await pause(5);
    if (hasNews && !(await this.options.checks()).includes(check)) throw new OutdatedCheck();
    if (hasNews && history.end > (findings.checkedAt ?? 0)) await history.learnSideEffects();
    const causeOf = hasNews ? causeFinder(check, history, findings.checkedAt) : () => ({});
    findings.checkedAt = position;
    return findings.update(rechecked, found, causeOf, pace);
  }
}
