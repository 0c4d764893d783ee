import type { Query } from '../../../../core/src/index.ts';

/** A statement that runs this often, with gaps no longer than this, is probably in a loop. */
const BURST = { count: 10, gapMs: 250 };

export interface QueryGroup {
  key: string;
  name: string;
  queries: Query[];
}

export type QueryRow = { key: string; group: QueryGroup; query?: Query };

const groupKeyOf = ({ call, transaction }: Query): string => `${call?.id ?? ''} ${transaction ?? ''}`;

/** The queries under a heading for each tie-in call or transaction. The queries of concurrent calls are sorted apart. */
export function toRows(queries: readonly Query[]): QueryRow[] {
  const groups = new Map<string, QueryGroup>();
  let loose = '';
  for (const query of queries) {
    const isLoose = !query.call && !query.transaction;
    loose = isLoose ? loose || query.id : '';
    const key = loose || groupKeyOf(query);
    if (!groups.has(key)) groups.set(key, { key, name: query.call?.name ?? 'knex', queries: [] });
    groups.get(key)!.queries.push(query);
  }
  return [...groups.values()].flatMap((group) => [
    { key: `group ${group.key}`, group },
    ...group.queries.map((query) => ({ key: query.id, group, query })),
  ]);
}

/** The statement with the longest burst, if any has one. */
export function longestBurst(queries: readonly Query[]): { sql: string; count: number } | undefined {
  const runs = new Map<string, { count: number; time: number }>();
  let longest: { sql: string; count: number } | undefined;
  for (const { sql, time } of queries) {
    const run = runs.get(sql);
    const count = run && time - run.time <= BURST.gapMs ? run.count + 1 : 1;
    runs.set(sql, { count, time });
    if (count >= BURST.count && count > (longest?.count ?? 0)) longest = { sql, count };
  }
  return longest;
}
