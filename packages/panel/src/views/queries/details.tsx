import type { ReactElement } from 'react';
import { previewText, type Query } from '../../../../core/src/index.ts';
import { Fact } from '../common/facts.tsx';
import { clip, formatCount, formatDuration, plural } from '../common/format.ts';
import { Icon } from '../common/icon.tsx';
import { PlaceLink, SourceLines } from '../common/location.tsx';
import { FailureDetail } from '../failures/failure-detail.tsx';
import { usePanelStore } from '../store.ts';
import { totalTime } from './query-row.tsx';
import type { Burst, QueryRow, RequestGroup } from './rows.ts';

export function BurstHint({ burst, where }: { burst: Burst; where: string }): ReactElement {
  return (
    <div className="banner warn">
      <Icon name="warning" />
      <span>
        <code>{clip(burst.sql, 70)}</code> ran {formatCount(burst.count)} times {where}. One call for all the
        rows would be quicker.
      </span>
    </div>
  );
}

function QueryDetail({ query }: { query: Query }): ReactElement {
  const location = query.call?.location ?? query.location;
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
          {(query.call ?? location) && (
            <>
              <code>{query.call?.name ?? 'knex'}</code> <PlaceLink location={location} />
            </>
          )}
        </Fact>
        <Fact name="Transaction">{query.transaction}</Fact>
        <Fact name="Request">{query.request && <code>{query.request.name}</code>}</Fact>
        <Fact name="From">{query.source}</Fact>
      </dl>
      {location && <SourceLines location={location} />}
    </section>
  );
}

function RequestDetail({
  group: { request, source, queries, failures },
}: {
  group: RequestGroup;
}): ReactElement {
  const store = usePanelStore();
  return (
    <section className="detail" aria-label="Request detail" tabIndex={0}>
      <h2>{request.name}</h2>
      <p className="note">
        {request.unrecorded
          ? 'The server was too busy for its queries to be recorded'
          : `${plural(queries.length, 'query', 'queries')} in ${totalTime(queries)}`}{' '}
        · {source}
      </p>
      {failures.length > 0 && <h3>What it broke</h3>}
      <ol className="caused-list">
        {failures.slice(0, 20).map(({ key, violation }) => (
          <li key={key}>
            <button
              type="button"
              className="link"
              onClick={() => store.setState({ tab: 'failures', failureKey: key })}
            >
              {violation.message.split('\n')[0]}
            </button>{' '}
            <PlaceLink location={violation.location} />
          </li>
        ))}
      </ol>
      {failures[0]?.violation.location && <SourceLines location={failures[0].violation.location} />}
    </section>
  );
}

export function RowDetail({ row }: { row: QueryRow }): ReactElement {
  if (row.kind === 'request') return <RequestDetail group={row.group} />;
  if (row.kind === 'failure') return <FailureDetail failure={row.failure} />;
  return <QueryDetail query={row.kind === 'call' ? row.queries[0]! : row.query} />;
}
