import type { Knex } from 'knex';
import {
  announce,
  createViolation,
  hub,
  publish,
  type Violation,
  type ViolationFacts,
} from '../../core/src/index.ts';
import { isOpen } from './dialect.ts';
import { observe } from './observe.ts';

/** Something wrong in a database. Unless it has an `identity`, its message identifies it. */
export type Finding = Omit<ViolationFacts, 'kind' | 'subject' | 'subjectId'> & { identity?: string };

/** The most findings that one check lists. */
export const MAX_FINDINGS = 100_000;

export function capFindings(findings: Finding[], check: string): Finding[] {
  if (findings.length <= MAX_FINDINGS) return findings;
  const message = `${check} has more than ${MAX_FINDINGS.toLocaleString('en')} failures; the rest are not listed.`;
  return [...findings.slice(0, MAX_FINDINGS), { message, rule: check }];
}

/** The failures that stand in one database, so that each is announced once and its repair too. */
export class Findings {
  private readonly open = new Map<string, Violation>();
  private latest: Promise<unknown> = Promise.resolve();
  private readonly subject: { subject: string; subjectId: string };

  constructor(subject: string, subjectId: string) {
    this.subject = { subject, subjectId };
  }

  /** `heard` says that the caller passes it on, so that it need not go to the console. */
  add({ identity, ...finding }: Finding, heard: boolean): Violation {
    let violation = this.open.get(identity ?? finding.message);
    if (!violation) {
      violation = createViolation({ kind: 'data', ...this.subject, ...finding });
      this.open.set(identity ?? finding.message, violation);
      announce(violation, heard, true);
    }
    return violation;
  }

  /** Runs a full check, after any that is under way, so that an older result cannot overwrite a newer one. */
  check(find: () => Promise<readonly Finding[]>): Promise<Violation[]> {
    const done = this.latest.then(async () => {
      // What is added while the check runs may be newer than the data that it saw.
      const earlier = [...this.open];
      const findings = await find();
      const current = new Set(findings.map(({ identity, message }) => identity ?? message));
      for (const [identity, violation] of earlier) {
        if (!current.has(identity) && this.open.delete(identity)) publish({ type: 'recovered', violation });
      }
      return findings.map((finding) => this.add(finding, true));
    });
    this.latest = done.catch(() => {});
    return done;
  }
}

const MIN_DELAY_MS = 20;

/** Runs `check` after commits while anyone listens, taking at most a fifth of the time. Returns how to stop. */
export function recheckAfterCommits(knex: Knex, check: () => Promise<unknown>): () => void {
  const { commitListeners } = observe(knex);
  let delay = MIN_DELAY_MS;
  let state: 'idle' | 'waiting' | 'running' | 'stale' = 'idle';

  async function run(): Promise<void> {
    state = 'running';
    const start = performance.now();
    const wanted = (): boolean => isOpen(knex) && commitListeners.has(schedule);
    try {
      if (wanted() && hub.listeners.length) await check();
    } catch (error) {
      const message = `The database could not be checked: ${(error as Error).message}`;
      // Timing out behind the program's open transaction is no news: its commit brings another check.
      if (wanted() && !/held it idle|Timeout acquiring/.test(message)) publish({ type: 'notice', message });
    }
    delay = Math.min(Math.max(MIN_DELAY_MS, 4 * (performance.now() - start)), 10_000);
    const again = (state as string) === 'stale';
    state = 'idle';
    if (again) schedule();
  }

  function schedule(): void {
    if (state === 'running') state = 'stale';
    if (state !== 'idle') return;
    state = 'waiting';
    (setTimeout(() => void run(), delay) as { unref?(): void }).unref?.();
  }

  commitListeners.add(schedule);
  return () => commitListeners.delete(schedule);
}
