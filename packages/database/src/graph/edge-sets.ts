import { recordNodeId, type GraphEdge, type LinkQuery } from '../../../core/src/index.ts';
import type { Dialect } from '../dialects/index.ts';
import type { DatabaseModel, ForeignKey, LinkTable, TableModel } from '../model.ts';
import { hasReference, keyText, refersTo } from '../row-keys.ts';
import { columnOf, join, sql, trusted, type Sql } from '../sql.ts';

/** The edges of one foreign key or link table that touch one table from one side. */
export interface EdgeSet {
  /** `from … where …` */
  rows: Sql;
  /** The key of the record at this end. */
  near: Sql[];
  columns: Sql[];
  toEdge(values: unknown[], nearId: string): GraphEdge;
}

export const labelOf = (key: ForeignKey): string => key.columns.join(', ');

/** The node id for a parent that does not exist. */
export function missingParentId(key: ForeignKey, values: readonly unknown[]): string {
  const isKey = key.parent?.key.join() === key.parentColumns.join();
  return isKey ? keyText(values) : `${key.parentColumns.join(', ') || 'key'} = ${keyText(values)}`;
}

function foreignKeyEdges(dialect: Dialect, key: ForeignKey, index: number, upstream: boolean): EdgeSet {
  const { child, parent, parentName } = key;
  const childKey = child.key.map((column) => columnOf('c', column));
  const parentKey = parent?.key.map((column) => columnOf('p', column)) ?? [];
  const edge = (parentId: string, childId: string): GraphEdge => ({
    id: JSON.stringify(['key', index, parentId, childId]),
    from: recordNodeId(parentName, parentId),
    to: recordNodeId(child.name, childId),
    label: labelOf(key),
    ...(key.inferred && { inferred: true }),
  });
  if (!upstream) {
    return {
      rows: sql`from ${parent!.source} p join ${child.source} c on ${refersTo(dialect, key, 'child')} where ${hasReference(dialect, key)}`,
      near: parentKey,
      columns: childKey,
      toEdge: (values, nearId) => edge(nearId, keyText(values)),
    };
  }
  const joined = parent ? sql`left join ${parent.source} p on ${refersTo(dialect, key)}` : sql``;
  return {
    rows: sql`from ${child.source} c ${joined} where ${hasReference(dialect, key)}`,
    near: childKey,
    columns: [...parentKey, ...key.columns.map((column) => columnOf('c', column))],
    toEdge(values, nearId) {
      const found = parent && values[0] !== null;
      const split = parentKey.length;
      return edge(
        found ? keyText(values.slice(0, split)) : missingParentId(key, values.slice(split)),
        nearId,
      );
    },
  };
}

function linkEdges(links: LinkTable, component: string, query: LinkQuery): EdgeSet {
  const upstream = query.direction === 'upstream';
  const [near, far] = (upstream ? ['target', 'source'] : ['source', 'target']).map(trusted) as [Sql, Sql];
  const hidden = [...links.components]
    .filter(([, { name }]) => query.hiddenGroups.includes(name))
    .map(([name]) => name);
  const without = (column: Sql, values: readonly string[]): Sql =>
    values.length ? sql`and ${column} not in (${join(values)})` : sql``;
  const nameOf = (stored: string): string => links.components.get(stored)?.name ?? stored;
  return {
    rows: sql`from ${links.source} l where l.${near}_comp = ${component}
      ${without(sql`l.${far}_comp`, hidden)} ${without(sql`coalesce(l.type, '')`, query.hiddenLabels)}`,
    near: [sql`l.${near}_id`],
    columns: [sql`l.id`, sql`l.type`, sql`l.${far}_comp`, sql`l.${far}_id`],
    toEdge([id, type, farComponent, farId], nearId) {
      const ends = [
        recordNodeId(nameOf(component), nearId),
        recordNodeId(nameOf(String(farComponent)), keyText([farId])),
      ];
      const [from, to] = (upstream ? ends.reverse() : ends) as [string, string];
      return {
        id: JSON.stringify([links.name, keyText([id])]),
        from,
        to,
        label: (type as string | null) ?? '',
      };
    },
  };
}

export function edgeSetsOf(
  dialect: Dialect,
  model: DatabaseModel,
  table: TableModel,
  query: LinkQuery,
): EdgeSet[] {
  const upstream = query.direction === 'upstream';
  const keys = model.foreignKeys.flatMap((key, index) => {
    const [near, far] = upstream ? [key.child, key.parentName] : [key.parent, key.child.name];
    const hidden = query.hiddenGroups.includes(far) || query.hiddenLabels.includes(labelOf(key));
    return near === table && !hidden && !key.defect ? [foreignKeyEdges(dialect, key, index, upstream)] : [];
  });
  const links = model.linkTables.flatMap((linkTable) =>
    [...linkTable.components].flatMap(([name, other]) =>
      other === table ? [linkEdges(linkTable, name, query)] : [],
    ),
  );
  return [...keys, ...links];
}
