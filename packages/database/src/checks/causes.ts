import { isInstalled, LISTED_CAUSES, locate, type Statement } from '../../../core/src/index.ts';
import { shownSql } from '../observing/shown-query.ts';
import type { Action } from '../observing/statement.ts';
import type { Write } from '../observing/transaction-log.ts';
import type { Check, Finding, Reading } from './check.ts';
import type { History } from './history.ts';

const sets = (write: Write, column: string): boolean => write.sets?.includes(column.toLowerCase()) ?? true;

/** The ways in which a write changed the columns of a reading. */
function actionsOn(write: Write, { table, columns }: Reading): Action[] {
  if (write.table !== table.toLowerCase() || write.count === 0) return [];
  return columns.some((column) => sets(write, column)) ? write.actions : [];
}

/** Whether a write names something that a check reads. */
export const bearsOn = (write: Write, check: Check): boolean =>
  check.reads.some((reading) => actionsOn(write, reading).length > 0);

/** `sure` is for a write that is known to have changed the very rows of the finding. */
type Suspicion = 'no' | 'maybe' | 'sure';

function suspicionOf(write: Write, check: Check, finding: Finding): Suspicion {
  const touched = write.call?.touched;
  if (touched && check.local)
    return bearsOn(write, check) && check.local.causes(finding, touched) ? 'sure' : 'no';
  let suspicion: Suspicion = 'no';
  for (const [index, reading] of check.reads.entries()) {
    if (!actionsOn(write, reading).some((action) => reading.breaking.includes(action))) continue;
    const [column, value = ''] = finding.rows?.[index] ?? [];
    const { rows } = write;
    const comparable = rows && rows.column === column?.toLowerCase() && /^-?\d+$/.test(value);
    if (!comparable || (write.sets && sets(write, rows.column))) suspicion = 'maybe';
    else if (rows.ids.includes(value)) {
      if (!write.sets && write.count === rows.ids.length) return 'sure';
      suspicion = 'maybe';
    }
  }
  return suspicion;
}

const statements = new WeakMap<Write, Statement>();

function statementOf(write: Write): Statement {
  if (!statements.has(write)) {
    const { sql, queryId, call, site, request } = write;
    const place = locate(site);
    const location = place && isInstalled(place) ? undefined : place;
    statements.set(write, {
      sql: shownSql(sql),
      queryId,
      call: call?.name,
      location,
      ...(request && { request }),
    });
  }
  return statements.get(write)!;
}

/** Past this many writes that bear on a check, a finding is not held against each. */
const MAX_COMPARISONS = 2_000_000;

/**
 * Gives the facts that tell where each of a check's new findings came from. `checkedAt` is the position at which
 * they were known to be absent, if there is one.
 */
export function causeFinder(
  check: Check,
  history: History,
  checkedAt: number | undefined,
): (finding: Finding) => Partial<Finding['facts']> {
  const complete = history.keeps(checkedAt);
  const writes = history
    .since(checkedAt ?? 0)
    .map((write) => ({ write, spreads: history.spreads(write) }))
    .filter(({ write, spreads }) => spreads || bearsOn(write, check));
  let comparisons = 0;

  return (finding) => {
    // That a check failed, or has too many failures to list, is no fault of a statement.
    if (!finding.facts.records) return {};
    // The statements of one tie-in call are one cause.
    const suspects = new Map<object, Write>();
    let sure = false;
    const tooMany = comparisons > MAX_COMPARISONS;
    for (const { write, spreads } of tooMany ? writes.slice(-LISTED_CAUSES) : writes) {
      const suspicion = suspicionOf(write, check, finding);
      comparisons += 1 + (write.call?.touched?.size ?? 0);
      if (suspicion !== 'no' || spreads) suspects.set(write.call ?? write, write);
      sure ||= suspicion === 'sure';
    }
    const causes = [...suspects.values()].slice(-LISTED_CAUSES).map(statementOf);
    if (!causes.length) return {};
    const isAmongThem = (complete || sure) && !tooMany;
    const { request } = causes[0]!;
    const sameRequest =
      request && isAmongThem && [...suspects.values()].every((write) => write.request === request);
    if (causes.length === 1 && isAmongThem)
      return { cause: causes[0], location: causes[0]!.location, ...(request && { request }) };
    const note = complete
      ? undefined
      : 'It may be older than these statements: the data was not checked just before them.';
    return { possibleCauses: causes, location: undefined, note, ...(sameRequest && { request }) };
  };
}
