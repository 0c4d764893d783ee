import type { Violation } from '../../core/src/index.ts';
import type { AuditSummary, TableReference } from '../../inspect/src/index.ts';

export interface AuditReport {
  file: string;
  violations: Violation[];
  notes: string[];
  summary: AuditSummary;
}

const FIRST_ROWS = 10;

const figure = (count: number): string => count.toLocaleString('en');
export const violationsText = (count: number): string =>
  `${figure(count)} ${count === 1 ? 'violation' : 'violations'}`;

function keyLines({ violations, summary }: AuditReport, all: boolean): string[] {
  return summary.totals.flatMap(({ rule, failures }) => {
    const rows = violations.filter((violation) => violation.rule === rule && violation.records);
    const shown = all ? rows : rows.slice(0, FIRST_ROWS);
    const more = failures - shown.length;
    const rest = more ? [`  … and ${figure(more)} more${all ? '' : '. --all lists them.'}`] : [];
    const note = rows[0]?.note ? [`  ${rows[0].note}`] : [];
    return [
      `${rule}: ${violationsText(failures)}`,
      ...note,
      ...shown.map(({ message }) => `  ${message}`),
      ...rest,
    ];
  });
}

function inferredLine({ table, column, parent, parents = {}, evidence }: TableReference): string {
  const { rows, matched, why } = evidence!;
  const share = matched === undefined ? '' : `${Math.floor(matched * 100)}% of ${figure(rows)} rows match; `;
  return `Inferred: ${table}.${String(column)} → ${parent ?? Object.values(parents).join(', ')} (${share}${why})`;
}

/** The lines of the command's text output. The last gives the verdict, and what it rests on. */
export function auditText(report: AuditReport, all: boolean): string[] {
  const { file, violations, notes, summary } = report;
  const broken = summary.totals.reduce((sum, { failures }) => sum + failures, 0);
  const skipped = summary.notChecked.map(({ name, reason }) => `Not checked: ${name}: ${reason}.`);
  const details = [
    ...(summary.inferred ?? []).map(inferredLine),
    ...keyLines(report, all),
    ...skipped,
    ...notes.map((note) => `Note: ${note}`),
  ];
  if (!summary.text) {
    const why = violations.length
      ? 'none of its foreign keys can be'
      : 'it declares no foreign key and has no tie-in link table';
    return [`${file}: nothing was checked: ${why}.`, ...details];
  }
  const verdict = broken ? violationsText(broken) : 'no broken reference';
  return [
    ...details,
    `${file}: ${verdict} in ${summary.text}${skipped.length ? `; ${skipped.length} not checked` : ''}`,
  ];
}
