import {
  recordNodeId,
  type Direction,
  type GraphEdge,
  type GraphSchema,
} from '../../../../core/src/index.ts';
import type { Failure, GraphView } from '../../../../feed/src/index.ts';
import { formatCount } from '../common/format.ts';

export interface Card {
  id: string;
  title: string;
  caption: string;
  /** Picks the colour of the card's edge. */
  group: string;
  ghost?: boolean;
  broken?: string;
  more?: Record<Direction, number>;
  isTable?: boolean;
  isView?: boolean;
  columns?: GraphSchema['groups'][number]['columns'];
}

/** What the canvas draws, at either level. */
export interface Picture {
  cards: Card[];
  edges: GraphEdge[];
}

const standing = (failures: readonly Failure[], subjectId: string): Failure[] =>
  failures.filter(({ state, violation }) => state === 'broken' && violation.subjectId === subjectId);

export function recordPicture(
  { nodes, edges }: GraphView,
  failures: readonly Failure[],
  subjectId: string,
): Picture {
  const complaints = new Map(
    standing(failures, subjectId).flatMap(({ violation: { records = [], message } }) =>
      records.map(({ table, id }) => [recordNodeId(table, id), message]),
    ),
  );
  const cards = nodes.map(({ id, title, group, key, ghost, broken, more }) => ({
    id,
    title,
    caption: `${group} ${key ?? ''}`.trim(),
    group,
    ghost,
    broken: broken ?? complaints.get(id),
    more,
  }));
  return { cards, edges };
}

export function schemaPicture(
  { groups, links, partial }: GraphSchema,
  failures: readonly Failure[],
  subjectId: string,
): Picture {
  const amount = (count: number, atLeast = partial && count >= 1000): string =>
    `${formatCount(count)}${atLeast ? '+' : ''}`;
  const violations = standing(failures, subjectId).map(({ violation }) => violation);
  const brokenPairs = new Set(
    violations.flatMap(({ reference }) =>
      reference ? `${reference.parent}\n${reference.table}\n${reference.column}` : [],
    ),
  );
  const troubled = new Set(violations.map(({ records }) => records?.[0]?.table));
  const cards: Card[] = groups.map(({ name, count, atLeast, isView, unreadable, columns }) => ({
    id: name,
    isTable: true,
    isView,
    columns,
    group: name,
    title: name,
    caption: unreadable
      ? 'unreadable'
      : `${isView ? 'view, ' : ''}${amount(count, atLeast || undefined)} ${count === 1 ? 'record' : 'records'}`,
    ghost: !!unreadable,
    broken: unreadable ?? (troubled.has(name) ? 'Some of its records break a rule.' : undefined),
  }));
  for (const name of new Set(links.flatMap(({ from, to }) => [from, to]))) {
    if (!cards.some(({ id }) => id === name))
      cards.push({
        id: name,
        group: name,
        title: name,
        caption: 'missing',
        isTable: true,
        ghost: true,
        broken: 'This does not exist.',
      });
  }
  const edges = links.map(({ from, to, label, count, inferred }, index) => ({
    inferred,
    id: JSON.stringify([
      from,
      to,
      label,
      links.slice(0, index).filter((other) => other.from === from && other.to === to && other.label === label)
        .length,
    ]),
    from,
    to,
    label: `${label} ×${amount(count)}`.trim(),
    broken: brokenPairs.has(`${from}\n${to}\n${label}`) ? 'Some of these references are broken.' : undefined,
  }));
  return { cards, edges };
}
