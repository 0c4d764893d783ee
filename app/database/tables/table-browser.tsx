import { useEffect, useState, type ReactElement } from 'react';
import { formatCount, IconButton, List, SearchField } from '../../../packages/panel/src/views/index.ts';
import { useDatabase } from '../actions.ts';
import { goBack, pick, useBrowsing } from './browsing.ts';
import { Grid } from './grid.tsx';
import type { RowsQuery, TableInfo } from './read-rows.ts';

const NO_TABLES: TableInfo[] = [];

function TableList({
  tables,
  current,
}: {
  tables: TableInfo[];
  current: TableInfo | undefined;
}): ReactElement {
  const broken = useDatabase((state) => state.summary?.brokenRows);
  const [search, setSearch] = useState('');
  const shown = tables.filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()));
  return (
    <div className="tables">
      <SearchField label="Find a table" value={search} onChange={setSearch} />
      {shown.length > 0 && (
        <List
          label="Tables"
          items={shown}
          rowHeight={25}
          keyOf={({ name }) => name}
          selected={current}
          onSelect={({ name }) => pick({ group: name })}
        >
          {({ name, isView, unreadable }) => (
            <div className={isView || unreadable ? 'table-name note' : 'table-name'} title={name}>
              <span>{name}</span>
              {isView && <i>view</i>}
              {broken?.has(name) && (
                <span className="count bad" title="Broken references">
                  {formatCount(broken.get(name)!)}
                </span>
              )}
            </div>
          )}
        </List>
      )}
    </div>
  );
}

function GridTools({ table, query }: { table: TableInfo; query: RowsQuery }): ReactElement {
  const canGoBack = useBrowsing(({ trail }) => trail.length > 0);
  const change = (changes: Partial<RowsQuery>): void =>
    useBrowsing.setState({ query: { ...query, only: undefined, ...changes } });
  return (
    <div className="grid-tools">
      {canGoBack && <IconButton icon="back" label="Back" onClick={goBack} />}
      <input
        type="search"
        aria-label="Filter rows"
        placeholder={`Filter: any text, or ${table.columns[0] ?? 'id'} > 5`}
        title="Any text, or a column with =, !=, <, <=, >, >= or : (contains), and a value"
        value={query.filter ?? ''}
        onChange={(event) => change({ filter: event.target.value })}
      />
      {query.only && (
        <button type="button" onClick={() => change({})}>
          All rows
        </button>
      )}
      {table.hasReferences && !query.only && (
        <button
          type="button"
          aria-pressed={!!query.brokenOnly}
          onClick={() => change({ brokenOnly: !query.brokenOnly })}
        >
          Broken only
        </button>
      )}
    </div>
  );
}

/** The list of tables, and the rows of the picked one. */
export function TableBrowser(): ReactElement {
  const tables = useDatabase((state) => state.tables ?? NO_TABLES);
  const query = useBrowsing((state) => state.query);
  const table = tables.find(({ name }) => name === query?.table);
  const first = tables.find(({ unreadable }) => !unreadable)?.name;

  useEffect(() => {
    if (!table && first !== undefined) useBrowsing.setState({ query: { table: first }, row: undefined });
  }, [table, first]);

  return (
    <section className="browser" aria-label="Tables and rows">
      <TableList tables={tables} current={table} />
      {table && query && (
        <div className="rows">
          <GridTools table={table} query={query} />
          <Grid key={JSON.stringify([table.name, table.columns])} table={table} query={query} />
        </div>
      )}
    </section>
  );
}
