import type { Query } from '../../core/src/index.ts';

/** Marks a query that Holdfast makes for its own purposes. */
export const QUIET = 'quiet';

export type QueryLabel = Query['call'] | typeof QUIET;

let next: QueryLabel;

/** Labels a query. knex tells the builder just before it tells the client, in the same tick. */
export function markQuery<T extends { on(event: 'query', listener: () => void): unknown }>(
  builder: T,
  label: QueryLabel,
): T {
  builder.on('query', () => {
    next = label;
    queueMicrotask(takeLabel);
  });
  return builder;
}

export function takeLabel(): QueryLabel {
  const label = next;
  next = undefined;
  return label;
}
