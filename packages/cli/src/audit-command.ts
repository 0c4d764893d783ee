import { printable } from '../../core/src/index.ts';
import { auditModel, likelyReferences, readModel, type Scope } from '../../inspect/src/index.ts';
import { auditText, type AuditReport } from './audit-text.ts';
import { CommandError } from './command-error.ts';
import { reading, scopeOf, targetOf, type DatabaseFlags, type Target } from './databases/index.ts';
import { showProgress } from './progress.ts';

/** The version of the `--json` output. */
const FORMAT_VERSION = 1;

async function auditTarget(target: Target, scope: Scope): Promise<AuditReport & { unreadable: string[] }> {
  const { knex, notes, refuseDamage } = await target.open();
  try {
    const model = await readModel(knex, scope).catch((error: Error) => {
      throw error instanceof TypeError ? new CommandError(printable(error.message)) : error;
    });
    const stored = model.tables.filter(({ unreadable, isView }) => !unreadable && !isView);
    await refuseDamage?.([...stored, ...model.linkTables].map(({ name }) => name));
    const { violations, summary } = await auditModel(knex, model, (done, total) =>
      showProgress(done < total ? `Checking ${done + 1} of ${total}…` : ''),
    );
    // Only a hint, which a slow table must not take the audit down with.
    const { length } = scope.infer ? [] : await likelyReferences(knex, model).catch(() => []);
    if (length) {
      const count = `${length} likely ${length === 1 ? 'reference is' : 'references are'}`;
      notes.push(`${count} not declared, and so not checked. --infer checks what it finds.`);
    }
    const unreadable = model.tables.flatMap(({ name, unreadable: reason }) =>
      reason ? [`${name} is unreadable and was not checked: ${reason}.`] : [],
    );
    return { file: target.name, violations, notes, unreadable, summary: await summary() };
  } finally {
    await knex.destroy();
  }
}

/** Prints a database's broken references, and gives the exit code. */
export async function auditCommand(
  argument: string | undefined,
  flags: DatabaseFlags & { json?: boolean; all?: boolean },
): Promise<number> {
  const target = targetOf(argument, flags);
  const report = await reading(target, auditTarget(target, await scopeOf(flags)));
  const { file, violations, unreadable, notes } = report;
  const { inferred, ...summary } = report.summary;
  const json = {
    version: FORMAT_VERSION,
    file,
    summary,
    inferred,
    violations,
    notes: [...unreadable, ...notes],
  };
  console.log(
    flags.json ? JSON.stringify(json, null, 2) : auditText(report, !!flags.all).map(printable).join('\n'),
  );
  return violations.length ? 1 : 0;
}
