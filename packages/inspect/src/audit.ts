import type { Knex } from 'knex';
import {
  checkOptions,
  createViolation,
  preview,
  previewText,
  type Preview,
  type Violation,
} from '../../core/src/index.ts';
import {
  capFindings,
  columnOf,
  familyOf,
  hasReference,
  isKnex,
  keyText,
  limit,
  linkChecks,
  MAX_FINDINGS,
  missingParentId,
  refersTo,
  select,
  sql,
  type DatabaseModel,
  type Finding,
  type ForeignKey,
} from '../../database/src/index.ts';
import { readModel } from './read-model.ts';

/** Options of `audit`. */
export interface AuditOptions {
  /** Called before the first check and after each one. */
  onProgress?: (done: number, total: number) => void;
}

/** A huge integer's digits, without the `n` of a BigInt. */
const cell = (value: unknown, column: string): Preview =>
  typeof value === 'bigint' || value instanceof Uint8Array
    ? { text: previewText(preview(keyText([value]), column)).replaceAll('"', '') }
    : preview(value, column);

async function checkForeignKey(knex: Knex, key: ForeignKey): Promise<Finding[]> {
  const { child, parent, parentName, columns } = key;
  const column = columns.join(', ');
  const rule = `${child.name}.${column} → ${parentName}`;
  if (key.defect) return [{ rule, message: `The foreign key ${rule} cannot be checked: ${key.defect}.` }];

  const unmatched = parent
    ? sql`and not exists (select 1 from ${parent.source} p where ${refersTo(familyOf(knex), key)})`
    : sql``;
  const shown = child.primaryKey.length ? child.primaryKey : child.key;
  const wanted = [...child.key, ...shown, ...columns].map((name) => columnOf('c', name));
  const rows = await select(
    knex,
    wanted,
    sql`from ${child.source} c where ${hasReference(key)} ${unmatched} ${limit(MAX_FINDINGS + 1)}`,
  );

  const findings = rows.map((row): Finding => {
    const id = keyText(row.splice(0, child.key.length));
    const identity = shown.map((name) => [name, cell(row.shift(), name)] as const);
    const values = row.map((value, index) => cell(value, columns[index]!));
    const valueText =
      values.length === 1 ? previewText(values[0]) : `(${values.map(previewText).join(', ')})`;
    const rowText = identity.map(([name, value]) => `${name} ${previewText(value)}`).join(', ');
    const lack = parent
      ? `no row of ${parentName} has that ${key.parentColumns.join(', ')}`
      : `the table ${parentName} does not exist`;
    return {
      rule,
      // The row's own key tells apart rows whose primary key is NULL or masked.
      identity: `${rule} ${id} ${valueText}`,
      message: `${child.name} (${rowText}) has ${column} ${valueText}, but ${lack}.`,
      records: [
        { table: child.name, id },
        { table: parentName, id: missingParentId(key, row) },
      ],
      reference: {
        table: child.name,
        row: Object.fromEntries(identity),
        column,
        value: values.length === 1 ? values[0] : { text: valueText },
        parent: parentName,
      },
    };
  });
  return capFindings(findings, rule);
}

/** A key on a column with a collation or function that this SQLite lacks must not stop the rest. */
function reportUncheckable(error: Error, { child, columns }: ForeignKey): Finding[] {
  const reason = /(no such (collation|function|module)|unknown function).*/.exec(error.message)?.[0];
  if (!reason) throw error;
  return [{ message: `The foreign key ${child.name}.${columns.join(', ')} cannot be checked: ${reason}.` }];
}

export async function findBrokenReferences(
  knex: Knex,
  model: DatabaseModel,
  { onProgress }: AuditOptions,
): Promise<Finding[]> {
  const checks = [
    ...model.foreignKeys.map(
      (key) => () => checkForeignKey(knex, key).catch((error: Error) => reportUncheckable(error, key)),
    ),
    ...model.linkTables.flatMap((links) => linkChecks(knex, links)),
  ];
  let findings: Finding[] = [];
  let lastPause = performance.now();
  onProgress?.(0, checks.length);
  for (const [index, check] of checks.entries()) {
    findings = findings.concat(await check());
    onProgress?.(index + 1, checks.length);
    // sql.js never waits, so without a pause a worker would answer no message until the end.
    if (performance.now() - lastPause > 50) {
      await new Promise((resolve) => setTimeout(resolve));
      lastPause = performance.now();
    }
  }
  return findings;
}

export function requireKnex(owner: string, knex: unknown): void {
  if (!isKnex(knex))
    throw new TypeError(`${owner} needs a knex instance, such as knex(sqljs({ data })) or tie.knex`);
}

/**
 * Finds every broken reference in a database: rows whose foreign key matches no parent, and tie-in links that
 * dangle or repeat. It only reads, and it returns the violations without reporting them.
 */
export async function audit(knex: Knex, options: AuditOptions = {}): Promise<Violation[]> {
  requireKnex('audit', knex);
  checkOptions('audit', options, ['onProgress']);
  const findings = await findBrokenReferences(knex, await readModel(knex), options);
  return findings.map(({ identity: _, ...facts }) =>
    createViolation({ kind: 'data', subject: facts.reference?.table ?? 'database', ...facts }),
  );
}
