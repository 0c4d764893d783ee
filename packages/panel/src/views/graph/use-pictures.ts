import { useMemo } from 'react';
import type { Direction, GraphSchema } from '../../../../core/src/index.ts';
import type { GraphQuery, GraphView } from '../../../../feed/src/index.ts';
import { useAnswer } from '../common/use-answer.ts';
import { usePanel } from '../store.ts';
import { recordPicture, schemaPicture, type Picture } from './picture.ts';

/** Up to this size, a database opens on its records instead of on its schema. */
const FEW = { records: 60, tables: 20 };

export interface Drawing {
  picture?: Picture;
  layoutKey: string;
  error?: string;
}

export type SchemaDrawing = Drawing & { schema?: GraphSchema };

export const isSmall = ({ groups }: GraphSchema): boolean =>
  groups.length <= FEW.tables && groups.reduce((sum, { count }) => sum + count, 0) <= FEW.records;

/** Keeps the same object while its content is the same, so that an unrelated event draws nothing again. */
function useStable<T>(value: T | undefined): T | undefined {
  const text = JSON.stringify(value) as string | undefined;
  return useMemo(() => (text === undefined ? undefined : (JSON.parse(text) as T)), [text]);
}

/** The schema at once, from a sample if the database is large, and then with exact counts. */
export function useSchema(subjectId: string): SchemaDrawing {
  const failures = usePanel((state) => state.failures);
  const quick = useAnswer(subjectId, ({ inspector }) => inspector.schema(subjectId, false));
  const partial = !!quick.value?.partial;
  const exact = useAnswer(`${subjectId} ${partial}`, ({ inspector }) =>
    partial ? inspector.schema(subjectId, true) : undefined,
  );
  const schema = useStable((partial && exact.value) || quick.value);
  const picture = useStable(
    useMemo(() => schema && schemaPicture(schema, failures, subjectId), [schema, failures, subjectId]),
  );
  return { schema, picture, layoutKey: `schema ${quick.key}`, error: quick.error };
}

export function useRecords(
  subjectId: string,
  query: GraphQuery,
  wanted: boolean,
): Drawing & { view?: GraphView } {
  const failures = usePanel((state) => state.failures);
  const answer = useAnswer(JSON.stringify([subjectId, query, wanted]), ({ inspector }) =>
    wanted ? inspector.graph(subjectId, query) : undefined,
  );
  const view = answer.value;
  const picture = useStable(
    useMemo(() => view && recordPicture(view, failures, subjectId), [view, failures, subjectId]),
  );
  return { view, picture, layoutKey: answer.key ?? '', error: answer.error };
}

/** The query with one more page of a node's links. */
export function expand(query: GraphQuery, node: string, direction: Direction): GraphQuery {
  const { expanded = [], focus } = query;
  const known = expanded.find((entry) => entry.node === node && entry.direction === direction);
  if (known)
    return {
      ...query,
      expanded: expanded.map((entry) => (entry === known ? { ...entry, pages: entry.pages + 1 } : entry)),
    };
  return { ...query, expanded: [...expanded, { node, direction, pages: focus?.includes(node) ? 2 : 1 }] };
}
