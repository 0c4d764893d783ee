import { entryOf } from '../../../../core/src/index.ts';
import type { Failure } from '../../../../feed/src/index.ts';

/** A row of the list: one failure, a fold of several, or one inside an open fold. */
export interface FailureItem {
  key: string;
  failure: Failure;
  /** All the failures of its fold. */
  fold: Failure[];
  foldKey: string;
  role: 'single' | 'closed' | 'open' | 'member';
}

/** A rule of the code that two lines break has two bugs, so its line counts. A key of a database has none. */
function foldKeyOf({ key, state, violation }: Failure): string {
  const { kind, subject, subjectId, rule, location, records, source } = violation;
  if (rule === undefined || (kind === 'data' && !records)) return key;
  const line = kind === 'data' ? undefined : [location?.file.split('?')[0], location?.line];
  return JSON.stringify([kind, subjectId ?? subject, source, rule, state, line]);
}

/** The failures of one key or rule as one row, with its members below it if `opened` has it. */
export function foldFailures(failures: readonly Failure[], opened: readonly string[]): FailureItem[] {
  const folds = new Map<string, Failure[]>();
  for (const failure of failures) entryOf(folds, foldKeyOf(failure), () => []).push(failure);
  return [...folds].flatMap(([foldKey, fold]): FailureItem[] => {
    const head = { key: foldKey, foldKey, fold, failure: fold[0]! };
    if (fold.length === 1) return [{ ...head, role: 'single' }];
    if (!opened.includes(foldKey)) return [{ ...head, role: 'closed' }];
    const members = fold.map((failure): FailureItem => ({
      ...head,
      key: failure.key,
      failure,
      role: 'member',
    }));
    return [{ ...head, role: 'open' }, ...members];
  });
}
