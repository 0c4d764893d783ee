import { useMemo, useState, type ReactElement } from 'react';
import { previewText, type Query } from '../../../../core/src/index.ts';
import { Empty } from '../common/empty.tsx';
import { Fact } from '../common/facts.tsx';
import { clip, formatCount, formatDuration, plural } from '../common/format.ts';
import { Icon, IconButton } from '../common/icon.tsx';
import { List } from '../common/list.tsx';
import { Place, PlaceLink } from '../common/location.tsx';
import { usePanel, usePanelStore } from '../store.ts';
import { longestBurst, toRows, type QueryRow } from './rows.ts';

const totalTime = (queries: readonly Query[]): string =>
  formatDuration(queries.reduce((sum, { durationMs }) => sum + durationMs, 0));

function Row({ row: { group, query } }: { row: QueryRow }): ReactElement {
  if (!query) {
    const { call, transaction } = group.queries[0]!;
    return (
      <div className="line heading">
        <b>{group.name}</b>
        {transaction && <span className="tag">{transaction}</span>}
        {call?.location && <Place location={call.location} />}
        <span className="figure wide">{plural(group.queries.length, 'query', 'queries')}</span>
        <span className="figure">{totalTime(group.queries)}</span>
      </div>
    );
  }
  return (
    <div className="line indented">
      {query.error !== undefined && <span className="tag threw">error</span>}
      <code>{query.sql}</code>
      <span className="figure">{query.rows !== undefined && plural(query.rows, 'row')}</span>
      <span className="figure">{formatDuration(query.durationMs)}</span>
    </div>
  );
}

function QueryDetail({ query }: { query: Query }): ReactElement {
  return (
    <section className="detail" aria-label="Query detail" tabIndex={0}>
      <pre className="code wrapped">{query.sql}</pre>
      <dl className="facts">
        <Fact name="Error">{query.error && <span className="message">{query.error}</span>}</Fact>
        <Fact name="Bindings">
          {query.bindings.length > 0 && <code>{query.bindings.map(previewText).join(', ')}</code>}
        </Fact>
        <Fact name="Rows">{query.rows}</Fact>
        <Fact name="Duration">{formatDuration(query.durationMs)}</Fact>
        <Fact name="Call">
          {query.call && (
            <>
              <code>{query.call.name}</code> <PlaceLink location={query.call.location} />
            </>
          )}
        </Fact>
        <Fact name="Transaction">{query.transaction}</Fact>
      </dl>
    </section>
  );
}

export function QueriesView(): ReactElement {
  const store = usePanelStore();
  const queries = usePanel((state) => state.queries);
  const dropped = usePanel((state) => state.dropped.queries);
  const isReport = usePanel((state) => !!state.report);
  const [search, setSearch] = useState('');
  const key = usePanel((state) => state.queryKey);
  const rows = useMemo(() => {
    const wanted = search.toLowerCase();
    return toRows(
      wanted
        ? queries.filter(({ sql, call }) => `${sql} ${call?.name}`.toLowerCase().includes(wanted))
        : queries,
    );
  }, [queries, search]);
  const burst = useMemo(() => longestBurst(queries), [queries]);
  const selected = rows.find((row) => row.key === key) ?? rows[1];

  if (!queries.length)
    return (
      <Empty title="No queries yet">
        The SQL of tie-in, and of any knex instance passed to inspect(), shows here.
      </Empty>
    );
  return (
    <>
      <div className="toolbar">
        <input
          type="search"
          aria-label="Search queries"
          placeholder="Search SQL"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
        <span className="note">
          {plural(queries.length, 'query', 'queries')} in {totalTime(queries)}
          {dropped > 0 && ` · ${formatCount(dropped)} older dropped`}
        </span>
        {!isReport && (
          <IconButton icon="clear" label="Clear queries" onClick={() => store.getState().clear('queries')} />
        )}
      </div>
      {burst && (
        <div className="banner warn">
          <Icon name="warning" />
          <span>
            <code>{clip(burst.sql, 70)}</code> ran {formatCount(burst.count)} times in a burst. One call for
            all the rows would be quicker.
          </span>
        </div>
      )}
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
          <QueryDetail query={selected.query ?? selected.group.queries[0]!} />
        </div>
      ) : (
        <Empty title="No query matches">Change the search.</Empty>
      )}
    </>
  );
}
