import type { Knex } from 'knex';
import {
  columnOf,
  COUNT,
  dialectOf,
  join,
  select,
  sql,
  type Check,
  type ForeignKey,
  type Outcome,
  type Sql,
} from '../../database/src/index.ts';
import type { InspectedModel } from './read-model.ts';
import type { TableReference } from './references/types.ts';

/** What an audit checked, and what it did not. */
export interface AuditSummary {
  /** How many foreign keys and references were checked in full. */
  keys: number;
  /** How many tie-in link tables were read. */
  linkTables: number;
  /** The rows of those link tables, and of the tables that those keys join. */
  rows: number;
  /** The number of failures by `rule`, true even where the list of violations is cut short. */
  totals: { rule: string; failures: number }[];
  notChecked: { name: string; reason: string }[];
  /** With `infer`: the references that were found, each with its evidence. */
  inferred?: TableReference[];
  /** One line that says what was checked, such as `22 keys, 47,273 rows`. Empty if nothing was. */
  text: string;
}

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** The rows of a reference by type whose type has no parent. */
async function unknownTypes(knex: Knex, keys: readonly ForeignKey[]): Promise<AuditSummary['notChecked']> {
  const found: AuditSummary['notChecked'] = [];
  for (const { child, columns, when } of keys) {
    if (!when || when.type !== when.types[0]) continue;
    const type = dialectOf(knex).asText(columnOf('c', when.column));
    const others = await select(
      knex,
      [type],
      sql`from ${child.source} c where ${type} not in (${join(when.types)}) group by 1 limit 10`,
    );
    const name = `${child.name}.${columns.join(', ')} where ${when.column} is ${others.flat().join(' or ')}`;
    if (others.length) found.push({ name, reason: 'parents gives no table for that' });
  }
  return found;
}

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
    notChecked: [...notChecked, ...(await unknownTypes(knex, keys)), ...model.leftOut],
    ...(model.inferred && { inferred: model.inferred }),
    text: parts.length ? [...parts, counted(rows, 'row')].join(', ') : '',
  };
}
