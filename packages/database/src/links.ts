import type { Knex } from 'knex';
import { dialectOf } from './dialects/index.ts';
import type { LinkTable, Side } from './model.ts';
import { keyText } from './row-keys.ts';
import { ident, join, sql, trusted, type Sql } from './sql.ts';

/** What a link joins. */
export interface LinkEnds {
  source_comp: string;
  source_id: unknown;
  target_comp: string;
  target_id: unknown;
  type: string | null;
}

/** One row of a link table. */
export interface Link extends LinkEnds {
  id: unknown;
}

export const SIDES = ['source', 'target'] as const;
export const LINK_COLUMNS = ['source_comp', 'source_id', 'target_comp', 'target_id', 'type'] as const;

/** A link's columns, from a link table called `l`. */
export const LINK_ROW = ['id', ...LINK_COLUMNS].map((column) => trusted(`l.${column}`));

export const otherSide = (side: Side): Side => (side === 'source' ? 'target' : 'source');

export function toLink([id, source_comp, source_id, target_comp, target_id, type]: unknown[]): Link {
  return { id, source_comp, source_id, target_comp, target_id, type } as Link;
}

export const byId = (a: Link, b: Link): number => Number(a.id) - Number(b.id);

/** A link table with its columns under their usual names, which an identifier mapper may have changed. */
export function linkSource(table: Sql, storedNameOf: (column: string) => string): Sql {
  const names = ['id', ...LINK_COLUMNS];
  if (names.every((name) => storedNameOf(name) === name)) return table;
  const renamed = names.map((name) => sql`${ident(storedNameOf(name))} as ${trusted(name)}`);
  return sql`(select ${join(renamed)} from ${table})`;
}

/** The condition that a column holds this very link type. */
export function hasType(knex: Knex, type: string | null, column = sql`l.type`): Sql {
  if (type === null) return sql`${column} is null`;
  const dialect = dialectOf(knex);
  return dialect.exactText
    ? sql`${dialect.exactText(column)} = ${dialect.exactText(sql`${type}`)}`
    : sql`${column} = ${type}`;
}

/** An id in the form that the link table stores. */
export const linkId = ({ idKind }: LinkTable, id: unknown): unknown => (idKind === 'text' ? String(id) : id);

export const recordText = (component: string, id: unknown): string => `${component} ${keyText([id])}`;

export const endText = (link: LinkEnds, side: Side): string =>
  recordText(link[`${side}_comp`], link[`${side}_id`]);

export function linkText(link: LinkEnds): string {
  return `${link.type === null ? '' : `"${link.type}" `}from ${endText(link, 'source')} to ${endText(link, 'target')}`;
}

export function recordOf(links: LinkTable, link: LinkEnds, side: Side): { table: string; id: string } {
  const component = link[`${side}_comp`];
  return { table: links.components.get(component)?.name ?? component, id: keyText([link[`${side}_id`]]) };
}
