import type { Query, Trace } from '../../../core/src/index.ts';
import type { Touched } from '../checks/touched.ts';

/** Marks a query that Holdfast makes for its own purposes. */
export const QUIET = 'quiet';

/** The tie-in call that a query serves. All its queries share this object. */
export interface Call {
  /** Such as `create(post)`. */
  name: string;
  /** Set while anyone listens. */
  site?: Trace;
  /** Set while queries are recorded. */
  shown?: Query['call'];
  /** Set once the call knows every record and link that it changes. */
  touched?: Touched;
}

export type QueryLabel = Call | typeof QUIET | undefined;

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
