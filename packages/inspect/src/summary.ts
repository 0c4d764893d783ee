import type { Knex } from 'knex';
import { COUNT, select, sql, type Check, type Outcome, type Sql } from '../../database/src/index.ts';
import type { InspectedModel } from './read-model.ts';

/** What an audit checked, and what it did not. */
export interface AuditSummary {
  /** How many foreign keys were checked in full. */
  keys: number;
  /** How many tie-in link tables were read. */
  linkTables: number;
  /** The rows of those link tables, and of the tables that those keys join. */
  rows: number;
  /** The number of failures by `rule`, true even where the list of violations is cut short. */
  totals: { rule: string; failures: number }[];
  notChecked: { name: string; reason: string }[];
  /** One line that says what was checked, such as `22 keys, 47,273 rows`. Empty if nothing was. */
  text: string;
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** `outcomes` has an entry for each of `checksOf(model)`, in that order. */
export async function summarize(
  knex: Knex,
  model: InspectedModel,
  outcomes: [Check, Outcome][],
): Promise<AuditSummary> {
  const totals = new Map<string, number>();
  const notChecked: AuditSummary['notChecked'] = [];
  for (const [{ rule, title }, { total, unchecked }] of outcomes) {
    if (total) totals.set(rule, (totals.get(rule) ?? 0) + total);
    if (unchecked) notChecked.push({ name: title.replace(/^The /, 'the '), reason: unchecked });
  }
  const keys = model.foreignKeys.filter(
    (_, index) => !outcomes[model.absentSchemas.length + index]![1].unchecked,
  );
  const sources = new Set<Sql>(model.linkTables.map(({ source }) => source));
  for (const { child, parent } of keys) sources.add(child.source).add((parent ?? child).source);
  let rows = 0;
  for (const source of sources)
    rows += Number((await select(knex, [COUNT], sql`from ${source} t`).catch(() => [[0]]))[0]![0]);

  const linkTables = model.linkTables.length;
  const parts = [
    keys.length && counted(keys.length, 'key'),
    linkTables && counted(linkTables, 'link table'),
  ].filter(Boolean);
  return {
    keys: keys.length,
    linkTables,
    rows,
    totals: Array.from(totals, ([rule, failures]) => ({ rule, failures })),
    notChecked: [...notChecked, ...model.leftOut],
    text: parts.length ? [...parts, counted(rows, 'row')].join(', ') : '',
  };
}
