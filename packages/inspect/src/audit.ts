import type { Knex } from 'knex';
import { checkOptions, createViolation, type Violation } from '../../core/src/index.ts';
import { isKnex, Pace, runCheck, runEach } from '../../database/src/index.ts';
import { checksOf } from './model-checks.ts';
import { readModel, type InspectedModel, type Scope } from './read-model.ts';
import { summarize, type AuditSummary } from './summary.ts';

/** Options of `audit`. */
export interface AuditOptions extends Scope {
  /** Called before the first check and after each one. */
  onProgress?: (done: number, total: number) => void;
  /** Called at the end, with what was checked and what was not. */
  onSummary?: (summary: AuditSummary) => void;
}

export function checkArguments(
  owner: string,
  knex: unknown,
  options: AuditOptions,
  more: string[] = [],
): void {
  if (!isKnex(knex))
    throw new TypeError(`${owner} needs a knex instance, such as knex(sqljs({ data })) or tie.knex`);
  checkOptions(owner, options, [...more, 'schemas', 'references', 'infer', 'onProgress', 'onSummary']);
  const { schemas = ['main'], references = [] } = options;
  if (!Array.isArray(references))
    throw new TypeError(`${owner}: references must be a list of { table, column, parent }`);
  if (!Array.isArray(schemas) || !schemas.length || schemas.some((name) => typeof name !== 'string'))
    throw new TypeError(`${owner}: schemas must be a list of one or more names`);
}

/**
 * Finds every broken reference in a database: rows whose foreign key matches no parent, and tie-in links that
 * dangle or repeat. It only reads, and it returns the violations without reporting them.
 */
export async function audit(knex: Knex, options: AuditOptions = {}): Promise<Violation[]> {
  checkArguments('audit', knex, options);
  const { violations, summary } = await auditModel(knex, await readModel(knex, options), options.onProgress);
  options.onSummary?.(await summary());
  return violations;
}

/** The same for a catalog that has been read. The summary counts rows, so it is made only when asked for. */
export async function auditModel(
  knex: Knex,
  model: InspectedModel,
  onProgress: AuditOptions['onProgress'],
): Promise<{ violations: Violation[]; summary: () => Promise<AuditSummary> }> {
  const pace = new Pace();
  const outcomes = await runEach(checksOf(knex, model), (check) => runCheck(check, pace), onProgress);
  const violations = outcomes
    .flatMap(([, { findings }]) => findings)
    .map(({ facts }) =>
      createViolation({ kind: 'data', subject: facts.reference?.table ?? 'database', ...facts }),
    );
  return { violations, summary: () => summarize(knex, model, outcomes) };
}
