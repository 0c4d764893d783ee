import { useEffect, useState } from 'react';
import { messageOf } from '../../../packages/core/src/index.ts';
import { askDatabase, useDatabase } from '../actions.ts';
import { loadedRows } from './browsing.ts';
import type { Row, RowsQuery } from './read-rows.ts';

export const PAGE_SIZE = 100;
const KEPT_PAGES = 12;
/** A filter that is being typed, or a scroll bar that is being dragged, asks only for where it comes to rest. */
const REST_MS = 60;

export interface Rows {
  /** The query that these answer. They stay up while the next answer is on its way. */
  query?: RowsQuery;
  revision?: number;
  total?: { count: number; atLeast: boolean };
  pages: Map<number, Row[]>;
  error?: string;
}

async function withPages(known: Rows, query: RowsQuery, revision: number, wanted: number[]): Promise<Rows> {
  const isCurrent = known.query === query && known.revision === revision;
  const pages = new Map(
    isCurrent
      ? [...known.pages].filter(
          ([page], index, all) => wanted.includes(page) || index >= all.length - KEPT_PAGES,
        )
      : [],
  );
  try {
    for (const page of wanted)
      if (!pages.has(page))
        pages.set(page, (await askDatabase((api) => api.rows(query, page * PAGE_SIZE, PAGE_SIZE))) ?? []);
    return {
      query,
      revision,
      pages,
      total: (isCurrent && known.total) || (await askDatabase((api) => api.count(query))),
    };
  } catch (error) {
    return { query, revision, pages, error: messageOf(error) };
  }
}

/** Reads the pages that hold the rows from `first` to `last`. */
export function useRows(query: RowsQuery, first: number, last: number): Rows {
  const revision = useDatabase((state) => state.revision);
  const [rows, setRows] = useState<Rows>({ pages: new Map() });
  const [from, to] = [Math.floor(first / PAGE_SIZE), Math.floor(last / PAGE_SIZE)];

  useEffect(() => {
    const wanted = Array.from({ length: to - from + 1 }, (_, index) => from + index);
    const isCurrent = rows.query === query && rows.revision === revision;
    if (isCurrent && (rows.error ?? wanted.every((page) => rows.pages.has(page)))) return;
    let isWanted = true;
    const read = (): void =>
      void withPages(rows, query, revision, wanted).then((next) => isWanted && setRows(next));
    const timer = setTimeout(read, rows.query ? REST_MS : 0);
    return () => ((isWanted = false), clearTimeout(timer));
  }, [query, revision, from, to, rows]);

  useEffect(() => {
    for (const page of rows.pages.values()) for (const { id } of page) loadedRows.add(id);
    return () => loadedRows.clear();
  }, [rows]);

  return rows;
}
