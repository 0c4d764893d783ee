import { entryOf, type Query, type ServerRequest } from '../../../../core/src/index.ts';
import type { Failure } from '../../../../feed/src/index.ts';

/** A statement that runs this often, in one request or with gaps no longer than this, is probably in a loop. */
const BURST = { count: 10, gapMs: 250 };

export interface Burst {
  sql: string;
  count: number;
}

/** All that one HTTP request caused. */
export interface RequestGroup {
  request: ServerRequest;
  source: string | undefined;
  queries: Query[];
  failures: Failure[];
}

export type QueryRow = { key: string; nested?: boolean } & (
  | { kind: 'request'; group: RequestGroup; burst: Burst | undefined }
  | { kind: 'failure'; failure: Failure }
  | { kind: 'call'; queries: Query[] }
  | { kind: 'query'; query: Query }
);

export const requestKey = ({ id }: ServerRequest): string => `request ${id}`;

/** The statement with the longest burst, if any has one. */
export function longestBurst(queries: readonly Query[], gapMs = BURST.gapMs): Burst | undefined {
  const runs = new Map<string, { count: number; time: number }>();
  let longest: Burst | undefined;
  for (const { sql, time } of queries) {
    const run = runs.get(sql);
    const count = run && time - run.time <= gapMs ? run.count + 1 : 1;
    runs.set(sql, { count, time });
    if (count >= BURST.count && count > (longest?.count ?? 0)) longest = { sql, count };
  }
  return longest;
}

/** Sorts queries apart by tie-in call or transaction, or by `outerKey`. Others stay with their neighbours. */
function groupsOf(queries: readonly Query[], outerKey?: (query: Query) => string | undefined): Query[][] {
  const groups = new Map<string, Query[]>();
  let loose = '';
  for (const query of queries) {
    const { id, call, transaction, source } = query;
    const key = outerKey?.(query) ?? ((call ?? transaction) && `${source} ${call?.id} ${transaction}`);
    loose = key ? '' : loose || id;
    entryOf(groups, key || `${source} ${loose}`, () => []).push(query);
  }
  return [...groups.values()];
}

const callRows = (queries: Query[], nested?: boolean): QueryRow[] => [
  { kind: 'call', key: `group ${queries[0]!.id}`, queries, nested },
  ...queries.map((query): QueryRow => ({ kind: 'query', key: query.id, query, nested })),
];

function requestRows(group: RequestGroup): QueryRow[] {
  const key = requestKey(group.request);
  return [
    { kind: 'request', key, group, burst: longestBurst(group.queries, Infinity) },
    ...groupsOf(group.queries).flatMap((queries) => callRows(queries, true)),
    ...group.failures.map((failure): QueryRow => ({ kind: 'failure', key: key + failure.key, failure })),
  ];
}

/** The queries under a heading for each request, and within it for each tie-in call or transaction. */
export function toRows(queries: readonly Query[], failures: readonly Failure[]): QueryRow[] {
  const requests = new Map<string, RequestGroup>();
  const groupOf = (request: ServerRequest, source: string | undefined): RequestGroup =>
    entryOf(requests, request.id, () => ({ request, source, queries: [], failures: [] }));
  for (const failure of failures)
    for (const request of failure.requests ?? [])
      groupOf(request, failure.violation.source).failures.push(failure);
  const rows = groupsOf(queries, ({ request }) => request?.id).flatMap((own) => {
    const { request, source } = own[0]!;
    return request ? requestRows(Object.assign(groupOf(request, source), { queries: own })) : callRows(own);
  });
  return rows.concat([...requests.values()].filter((group) => !group.queries.length).flatMap(requestRows));
}
