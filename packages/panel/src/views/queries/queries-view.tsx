import { useMemo, useState, type ReactElement } from 'react';
import { Empty } from '../common/empty.tsx';
import { formatCount, plural } from '../common/format.ts';
import { IconButton } from '../common/icon.tsx';
import { List } from '../common/list.tsx';
import { SearchField } from '../common/search-field.tsx';
import { usePanel, usePanelStore } from '../store.ts';
import { BurstHint, RowDetail } from './details.tsx';
import { Row, totalTime } from './query-row.tsx';
import { longestBurst, toRows, type QueryRow } from './rows.ts';

/** The request whose repeated statement to point out: the picked row's, or else the latest that has one. */
function repeatingRequest(
  rows: QueryRow[],
  selected: QueryRow,
): Extract<QueryRow, { kind: 'request' }> | undefined {
  const requests = (among: QueryRow[]) => among.filter((row) => row.kind === 'request');
  const own = requests(rows.slice(0, rows.indexOf(selected) + 1)).at(-1);
  return own?.burst ? own : requests(rows).findLast(({ burst }) => burst);
}

export function QueriesView(): ReactElement {
  const store = usePanelStore();
  const queries = usePanel((state) => state.queries);
  const dropped = usePanel((state) => state.dropped.queries);
  const isReport = usePanel((state) => !!state.report);
  const [search, setSearch] = useState('');
  const key = usePanel((state) => state.queryKey);
  const failures = usePanel((state) => state.failures);
  const rows = useMemo(() => {
    const has = (text: string): boolean => text.toLowerCase().includes(search.toLowerCase());
    if (!search) return toRows(queries, failures);
    const found = queries.filter(({ sql, call, request }) =>
      has(`${sql} ${call?.name} ${request?.name ?? ''}`),
    );
    const ids = new Set(found.map(({ request }) => request?.id));
    return toRows(
      found,
      failures.map((failure) => ({
        ...failure,
        requests: failure.requests?.filter(({ id, name }) => ids.has(id) || has(name)),
      })),
    );
  }, [queries, failures, search]);
  // Many requests may well run one statement at the same time.
  const burst = useMemo(() => longestBurst(queries.filter(({ request }) => !request)), [queries]);
  const selected = rows.find((row) => row.key === key) ?? rows.find(({ kind }) => kind !== 'call');
  const repeating = selected && repeatingRequest(rows, selected);

  if (!queries.length && !failures.some(({ requests }) => requests?.length))
    return (
      <Empty title="No queries yet">
        The SQL of tie-in, and of any knex instance passed to inspect(), shows here.
      </Empty>
    );
  return (
    <>
      <div className="toolbar">
        <SearchField label="Search queries" value={search} onChange={setSearch} />
        <span className="note">
          {plural(queries.length, 'query', 'queries')} in {totalTime(queries)}
          {dropped > 0 && ` · ${formatCount(dropped)} dropped`}
        </span>
        {!isReport && (
          <IconButton icon="clear" label="Clear queries" onClick={() => store.getState().clear('queries')} />
        )}
      </div>
      {burst && <BurstHint burst={burst} where="in a burst" />}
      {repeating?.burst && <BurstHint burst={repeating.burst} where={`in ${repeating.group.request.name}`} />}
      {selected ? (
        <div className="split stacked">
          <List
            label="Queries"
            items={rows}
            rowHeight={25}
            keyOf={(row) => row.key}
            selected={selected}
            onSelect={(row) => store.setState({ queryKey: row.key })}
          >
            {(row) => <Row row={row} />}
          </List>
          <RowDetail row={selected} />
        </div>
      ) : (
        <Empty title="No query matches">Change the search.</Empty>
      )}
    </>
  );
}
