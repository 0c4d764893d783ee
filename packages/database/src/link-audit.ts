import type { Knex } from 'knex';
import { preview } from '../../core/src/index.ts';
import { familyOf } from './dialect.ts';
import { capFindings, MAX_FINDINGS, type Finding } from './findings.ts';
import { LINK_COLUMNS, type LinkTable } from './model.ts';
import { keyText } from './row-keys.ts';
import { asText, COUNT, join, limit, select, sql, trusted, type Sql } from './sql.ts';

export type Side = 'source' | 'target';

/** One row of a link table. */
export interface Link {
  id: unknown;
  source_comp: string;
  source_id: unknown;
  target_comp: string;
  target_id: unknown;
  type: string | null;
}

const COLUMNS = LINK_COLUMNS.map((column) => trusted(`l.${column}`));

function toLink([id, source_comp, source_id, target_comp, target_id, type]: unknown[]): Link {
  return { id, source_comp, source_id, target_comp, target_id, type } as Link;
}

/** The links that meet a condition on `l`, in the order they were made. */
export async function readLinks(
  knex: Knex,
  links: LinkTable,
  condition: Sql,
  most?: number,
): Promise<Link[]> {
  const rest = sql`from ${links.source} l where ${condition} ${most ? limit(most) : sql``}`;
  // Sorted here: `order by id` tempts a database to scan the table instead of using its indexes.
  return (await select(knex, [sql`l.id`, ...COLUMNS], rest))
    .map(toLink)
    .sort((a, b) => Number(a.id) - Number(b.id));
}

export const endText = (link: Link, side: Side): string =>
  `${link[`${side}_comp`]} ${keyText([link[`${side}_id`]])}`;

export function linkText(link: Link): string {
  return `${link.type === null ? '' : `"${link.type}" `}from ${endText(link, 'source')} to ${endText(link, 'target')}`;
}

export function recordOf(links: LinkTable, link: Link, side: Side): { table: string; id: string } {
  const component = link[`${side}_comp`];
  return { table: links.components.get(component)?.name ?? component, id: keyText([link[`${side}_id`]]) };
}

/** A record's id in the form that the link table stores. Only PostgreSQL refuses to compare text with other types. */
export function storedId(knex: Knex, links: LinkTable, id: Sql): Sql {
  return links.textIds && familyOf(knex) === 'postgres' ? asText('postgres', id) : id;
}

/** The finding for a link whose record on `side` is missing, or is of an unknown component. */
export function brokenLink(links: LinkTable, link: Link, side: Side): Finding {
  const known = links.components.has(link[`${side}_comp`]);
  const missing = recordOf(links, link, side);
  const problem = known
    ? `${endText(link, side)} does not exist`
    : `"${link[`${side}_comp`]}" is not a known component`;
  return {
    message: `Link ${keyText([link.id])} ${linkText(link)} ${known ? 'dangles' : 'cannot be followed'}: ${problem}.`,
    rule: known ? 'no dangling link' : 'no unknown component',
    records: [recordOf(links, link, side === 'source' ? 'target' : 'source'), missing],
    reference: {
      table: links.name,
      row: { id: preview(link.id) },
      column: `${side}_${known ? 'id' : 'comp'}`,
      value: preview(link[`${side}_${known ? 'id' : 'comp'}`]),
      parent: missing.table,
    },
  };
}

/** The checks of one link table, each a single statement so that it sees one state of the data. */
export function linkChecks(knex: Knex, links: LinkTable): (() => Promise<Finding[]>)[] {
  const broken = async (side: Side, condition: Sql): Promise<Finding[]> => {
    const found = await readLinks(knex, links, condition, MAX_FINDINGS + 1);
    return capFindings(
      found.map((link) => brokenLink(links, link, side)),
      `${links.name}.${side}_id`,
    );
  };
  const bySide = (['source', 'target'] as const).flatMap((side) => {
    const component = trusted(`l.${side}_comp`);
    const dangling = [...links.components].map(([name, { source }]) => () => {
      const record = sql`select 1 from ${source} r where ${storedId(knex, links, sql`r.id`)} = ${trusted(`l.${side}_id`)}`;
      return broken(side, sql`${component} = ${name} and not exists (${record})`);
    });
    return [
      ...dangling,
      () => broken(side, sql`${component} not in (${join(['', ...links.components.keys()])})`),
    ];
  });

  async function duplicates(): Promise<Finding[]> {
    const rest = sql`from ${links.source} l group by ${join(COLUMNS)} having count(*) > 1 ${limit(MAX_FINDINGS + 1)}`;
    const findings = (await select(knex, [COUNT, ...COLUMNS], rest)).map(toLink).map((link) => ({
      message: `The link ${linkText(link)} is stored ${Number(link.id)} times.`,
      rule: 'no duplicate link',
      records: [recordOf(links, link, 'source'), recordOf(links, link, 'target')],
    }));
    return capFindings(findings, `${links.name} (duplicates)`);
  }
  return [...bySide, duplicates];
}
