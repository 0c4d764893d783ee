import { create } from 'zustand';
import type { Selection } from '../../../packages/panel/src/index.ts';
import { useApp } from '../../state.ts';
import type { RowsQuery } from './read-rows.ts';

interface Place {
  query?: RowsQuery;
  /** The id of the picked row. */
  row?: string;
}

const KEPT_PLACES = 50;

/** What the grid shows, and where it was before each link that was followed. */
export const useBrowsing = create<Place & { trail: Place[] }>(() => ({ trail: [] }));

/** The rows that the grid has read, by which it knows whether a row can be scrolled to. */
export const loadedRows = new Set<string>();

export const resetBrowsing = (): void =>
  useBrowsing.setState({ query: undefined, row: undefined, trail: [] });

const tellPanel = (selection: Selection): void => useApp.setState({ selection });

/** Shows in the grid a table, or a row: among its neighbours if they are at hand, and otherwise alone. */
export function browseTo({ group: table, node }: Selection): void {
  useBrowsing.setState(({ query, row, trail }) => {
    if (node === undefined)
      return query?.table === table && !query.only ? {} : { query: { table }, row: undefined, trail: [] };
    if (query?.table === table && loadedRows.has(node)) return { row: node };
    return { query: { table, only: node }, row: node, trail: [...trail, { query, row }].slice(-KEPT_PLACES) };
  });
}

/** The user has picked this on the left side, so the graph follows. */
export function pick(selection: Selection): void {
  browseTo(selection);
  tellPanel(selection);
}

export function goBack(): void {
  const { trail } = useBrowsing.getState();
  const { query, row } = trail.at(-1)!;
  useBrowsing.setState({ query, row, trail: trail.slice(0, -1) });
  if (query) tellPanel({ group: query.table, node: row });
}
