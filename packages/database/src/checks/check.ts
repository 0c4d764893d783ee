import { messageOf, type ViolationFacts } from '../../../core/src/index.ts';
import type { Action } from '../observing/statement.ts';
import type { Pace } from './pace.ts';
import type { Touched } from './touched.ts';

/** The most findings that one check lists. */
export const MAX_FINDINGS = 100_000;

/** The columns of one table that a check reads. */
export interface Reading {
  table: string;
  columns: readonly string[];
  /** The writes to them that can cause a failure. The others can only repair one. */
  breaking: readonly Action[];
}

/** Something wrong in a database. */
export interface Finding {
  facts: Omit<ViolationFacts, 'kind' | 'subject' | 'subjectId'>;
  /** What tells it from the check's other findings, if its message does not. */
  identity?: string;
  /** For some of the check's readings, the one row that matters: a column and its value as text. */
  rows?: (readonly [column: string, value: string] | undefined)[];
}

export interface Found<F = Finding> {
  findings: F[];
  /** How many failures there are, listed or not. */
  total: number;
}

/** One question to a database. */
export interface Check<F extends Finding = Finding> {
  /** Tells it from the database's other checks. */
  id: string;
  /** The `rule` of its failures. */
  rule: string;
  /** As the subject of a sentence. */
  title: string;
  reads: readonly Reading[];
  /** Why some of the data is out of its sight. */
  blindSpot?: string;
  find(pace: Pace): Promise<Found<F>>;
  /** For a check of links: how to follow a tie-in call without reading everything. */
  local?: {
    /** Whether these changes could have ended a finding. */
    concerns(finding: F, touched: Touched): boolean;
    /** Whether these changes could have brought a finding about. */
    causes(finding: F, touched: Touched): boolean;
    /** Which of `suspects` still stand, and what is new. Undefined if a full check would be no slower. */
    find(touched: Touched, suspects: F[], pace: Pace): Promise<F[] | undefined>;
  };
}

export interface Outcome extends Found {
  /** Why the check could not be made, or not in full. */
  unchecked?: string;
  /** The check did not run to its end, so it says nothing of what stood before. */
  failed?: boolean;
}

/** Errors that are about the whole database, which no other check would get past either. */
const UNREACHABLE =
  /held it idle|Timeout acquiring|Unable to acquire|was closed|^aborted$|ECONNREFUSED|is malformed/;

export const isUnreachable = (error: unknown): boolean => UNREACHABLE.test(messageOf(error));

function uncheckable({ title, rule }: Pick<Check, 'title' | 'rule'>, reason: string, how = ''): Finding {
  return { facts: { rule, message: `${title} cannot be checked${how}: ${reason.replace(/\.$/, '')}.` } };
}

/** Runs a check in full. If it fails, that is its finding. */
export async function runCheck(check: Check, pace: Pace): Promise<Outcome> {
  try {
    const { findings, total } = await check.find(pace);
    const { title, rule, blindSpot } = check;
    if (total > MAX_FINDINGS) {
      const [all, listed] = [total, MAX_FINDINGS].map((count) => count.toLocaleString('en'));
      findings.length = MAX_FINDINGS;
      findings.push({
        facts: { rule, message: `${title} has ${all} failures; the first ${listed} are listed.` },
      });
    }
    if (blindSpot) findings.push(uncheckable(check, blindSpot, ' in full'));
    return { findings, total, unchecked: blindSpot };
  } catch (error) {
    if (isUnreachable(error)) throw error;
    const unchecked = messageOf(error);
    return { findings: [uncheckable(check, unchecked)], total: 0, unchecked, failed: true };
  }
}

/** Runs checks one after another, and tells `onProgress` before the first and after each. */
export async function runEach<T>(
  checks: readonly Check[],
  run: (check: Check) => Promise<T>,
  onProgress?: (done: number, total: number) => void,
): Promise<[Check, T][]> {
  const results: [Check, T][] = [];
  onProgress?.(0, checks.length);
  for (const check of checks) {
    results.push([check, await run(check)]);
    onProgress?.(results.length, checks.length);
  }
  return results;
}

export const hiddenRows = (table: string): string =>
  `row-level security hides rows of ${table} from this role`;
