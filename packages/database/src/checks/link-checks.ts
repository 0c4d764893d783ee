import type { Knex } from 'knex';
import { chunk, groupBy, uniqBy } from 'lodash-es';
import { preview } from '../../../core/src/index.ts';
import { dialectOf, type IdValue } from '../dialects/index.ts';
import {
  byId,
  endText,
  LINK_COLUMNS,
  LINK_ROW,
  linkId,
  linkText,
  otherSide,
  recordOf,
  SIDES,
  toLink,
  type Link,
  type LinkEnds,
} from '../links.ts';
import type { LinkTable, Side, TableModel } from '../model.ts';
import { keyText } from '../row-keys.ts';
import { select } from '../select.ts';
import { columnOf, COUNT, join, sql, trusted, type Sql } from '../sql.ts';
import { hiddenRows, type Check, type Finding, type Reading } from './check.ts';
import { scan, scanParts, type Scan } from './scan.ts';

export interface LinkFinding extends Finding {
  link: Link;
}

const LINKS_PER_QUERY = 100;

export const linkReading = (
  { stored }: LinkTable,
  breaking: Reading['breaking'] = ['insert', 'update'],
): Reading => ({
  table: stored,
  columns: ['id', ...LINK_COLUMNS],
  breaking,
});

export const recordId = (table: TableModel): IdValue => ({
  value: columnOf('r', table.key[0]!),
  kind: table.idKind ?? 'other',
});

export const endId = (links: LinkTable, side: Side): IdValue => ({
  value: trusted(`l.${side}_id`),
  kind: links.idKind,
});

/** Conditions on `l` that between them pick the links with these ends, by the unique index. */
function withEnds(links: LinkTable, wanted: readonly LinkEnds[]): Sql[] {
  const distinct = uniqBy(wanted, (link) => linkText({ ...link, type: null }));
  return chunk(distinct, LINKS_PER_QUERY).map((some) => {
    const conditions = some.map(
      (link) => sql`l.source_comp = ${link.source_comp} and l.source_id = ${linkId(links, link.source_id)}
        and l.target_comp = ${link.target_comp} and l.target_id = ${linkId(links, link.target_id)}`,
    );
    return sql`(${join(conditions, ' or ')})`;
  });
}

/** A search for the links that meet a condition, in the order they were made. */
export function linksWhere(
  links: LinkTable,
  condition: Sql,
  toFinding: (link: Link) => LinkFinding,
): Scan<LinkFinding> {
  return {
    table: sql`${links.source} l`,
    order: [sql`l.id`],
    columns: LINK_ROW,
    rows: (slice) => sql`from ${links.source} l where ${slice} and ${condition}`,
    toFinding: (row) => toFinding(toLink(row)),
  };
}

/** Makes a check whose findings are each about one link. `mayFail` picks the new links that are worth a look. */
export function linkCheck(
  knex: Knex,
  links: LinkTable,
  about: Pick<Check, 'id' | 'rule' | 'title' | 'reads' | 'blindSpot'>,
  search: Scan<LinkFinding>,
  mayFail: (added: LinkEnds) => boolean,
): Check<LinkFinding> {
  return {
    ...about,
    async find(pace) {
      const found = await scan(knex, search, pace);
      // Sorted here: `order by id` tempts a database to scan the table instead of using its indexes.
      found.findings.sort((a, b) => byId(a.link, b.link));
      return found;
    },
    local: {
      concerns: ({ link }, touched) => SIDES.some((side) => touched.has(endText(link, side))),
      causes: ({ link }, { added }) =>
        added.some((other) => mayFail(other) && linkText(other) === linkText(link)),
      find({ added }, suspects, pace) {
        const wanted = [...added.filter(mayFail), ...suspects.map(({ link }) => link)];
        return scanParts(knex, search, withEnds(links, wanted), pace);
      },
    },
  };
}

/** The finding for a link whose record on `side` is missing, or is of an unknown component. */
export function brokenLink(links: LinkTable, link: Link, side: Side): LinkFinding {
  const known = links.components.has(link[`${side}_comp`]);
  const missing = recordOf(links, link, side);
  const problem = known
    ? `${endText(link, side)} does not exist`
    : `"${link[`${side}_comp`]}" is not a known component`;
  const facts = {
    message: `Link ${keyText([link.id])} ${linkText(link)} ${known ? 'dangles' : 'cannot be followed'}: ${problem}.`,
    rule: known ? 'no dangling link' : 'no unknown component',
    records: [recordOf(links, link, otherSide(side)), missing],
    reference: {
      table: links.name,
      row: { id: preview(link.id) },
      column: `${side}_${known ? 'id' : 'comp'}`,
      value: preview(link[`${side}_${known ? 'id' : 'comp'}`]),
      parent: missing.table,
    },
  };
  return {
    facts,
    link,
    rows: [
      ['id', keyText([link.id])],
      ['id', missing.id],
    ],
  };
}

/** The id of the check that finds broken links at this end. */
export const endCheckId = (links: LinkTable, side: Side, component: string): string =>
  JSON.stringify([links.name, side, links.components.get(component)?.name]);

/** tie-in locks both records before it links them, so a link that it adds cannot dangle. */
const never = (): boolean => false;

function danglingCheck(knex: Knex, links: LinkTable, side: Side, names: string[]): Check<LinkFinding> {
  const dialect = dialectOf(knex);
  const table = links.components.get(names[0]!)!;
  const component = trusted(`l.${side}_comp`);
  const record = sql`select 1 from ${table.source} r where ${dialect.sameId(recordId(table), endId(links, side))}`;
  const condition = sql`${dialect.bare(component)} in (${join(names)}) and not exists (${record})`;
  const check = linkCheck(
    knex,
    links,
    {
      id: endCheckId(links, side, names[0]!),
      rule: 'no dangling link',
      title: `The ${side} ${table.name} of the links in ${links.name}`,
      reads: [
        linkReading(links),
        { table: table.stored, columns: table.key, breaking: ['update', 'delete'] },
      ],
    },
    linksWhere(links, condition, (link) => brokenLink(links, link, side)),
    never,
  );
  const anyLink = sql`from ${links.source} l where ${component} in (${join(names)}) limit 1`;
  return {
    ...check,
    async find(pace) {
      // Most tables beside a link table are in none of its links.
      const canProbe = links.indexed[side] || table.filtered;
      if (canProbe && !(await select(knex, [sql`1`], anyLink)).length) return { findings: [], total: 0 };
      if (table.filtered) throw new Error(hiddenRows(table.name));
      return check.find(pace);
    },
  };
}

function unknownCheck(knex: Knex, links: LinkTable, side: Side): Check<LinkFinding> {
  const known = [...links.components.keys()];
  return linkCheck(
    knex,
    links,
    {
      id: endCheckId(links, side, ''),
      rule: 'no unknown component',
      title: `The ${side} components of the links in ${links.name}`,
      reads: [linkReading(links)],
    },
    linksWhere(links, sql`${trusted(`l.${side}_comp`)} not in (${join(['', ...known])})`, (link) =>
      brokenLink(links, link, side),
    ),
    never,
  );
}

function duplicateCheck(knex: Knex, links: LinkTable): Check<LinkFinding> {
  const columns = LINK_ROW.slice(1);
  const exactType = dialectOf(knex).exactText?.(sql`l.type`) ?? [];
  const search: Scan<LinkFinding> = {
    table: sql`${links.source} l`,
    order: links.indexed.source ? columns.slice(0, 4) : undefined,
    columns: [sql`min(l.id)`, ...columns, COUNT],
    rows: (slice) =>
      sql`from ${links.source} l where ${slice} group by ${join(columns.concat(exactType))} having count(*) > 1`,
    toFinding(row) {
      const link = toLink(row);
      const message = `The link ${linkText(link)} is stored ${Number(row.at(-1))} times.`;
      const records = SIDES.map((side) => recordOf(links, link, side));
      return { facts: { message, rule: 'no duplicate link', records }, link };
    },
  };
  const about = {
    id: JSON.stringify([links.name]),
    rule: 'no duplicate link',
    title: `The uniqueness of the links in ${links.name}`,
    reads: [linkReading(links, ['insert', 'update', 'delete'])],
    blindSpot: links.filtered ? hiddenRows(links.name) : undefined,
  };
  // The unique index does not cover untyped links.
  return linkCheck(knex, links, about, search, ({ type }) => type === null);
}

/** The checks that every link table gets. */
export function linkChecks(knex: Knex, links: LinkTable): Check[] {
  const spellings = Object.values(
    groupBy([...links.components.keys()], (name) => `:${links.components.get(name)!.name}`),
  );
  return [
    ...SIDES.flatMap((side) => [
      ...spellings.map((names) => danglingCheck(knex, links, side, names)),
      unknownCheck(knex, links, side),
    ]),
    duplicateCheck(knex, links),
  ];
}
