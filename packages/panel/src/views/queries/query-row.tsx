import type { ReactElement } from 'react';
import type { Query } from '../../../../core/src/index.ts';
import { formatCount, formatDuration, plural } from '../common/format.ts';
import { Icon } from '../common/icon.tsx';
import { Place } from '../common/location.tsx';
import { iconOf } from '../failures/failure-row.tsx';
import type { QueryRow } from './rows.ts';

export const totalTime = (queries: readonly Query[]): string =>
  formatDuration(queries.reduce((sum, { durationMs }) => sum + durationMs, 0));

function Totals({ queries }: { queries: Query[] }): ReactElement {
  return (
    <>
      <span className="figure wide">{plural(queries.length, 'query', 'queries')}</span>
      <span className="figure">{totalTime(queries)}</span>
    </>
  );
}

export function Row({ row }: { row: QueryRow }): ReactElement {
  const nested = row.nested ? 'nested' : '';
  if (row.kind === 'request') {
    const { request, queries, failures } = row.group;
    return (
      <div className="line heading request">
        <b>{request.name}</b>
        {failures.length > 0 && <span className="tag threw">{plural(failures.length, 'failure')}</span>}
        {row.burst && <span className="tag write">repeats ×{formatCount(row.burst.count)}</span>}
        {request.unrecorded ? (
          <span className="figure wide">queries not recorded</span>
        ) : (
          <Totals queries={queries} />
        )}
      </div>
    );
  }
  if (row.kind === 'failure') {
    const { violation, state } = row.failure;
    return (
      <div className={`line nested caused ${state ?? ''}`}>
        <Icon name={iconOf(state)} />
        <span className="title">{violation.message.split('\n')[0]}</span>
        {violation.location && <Place location={violation.location} />}
      </div>
    );
  }
  if (row.kind === 'call') {
    const { call, transaction, source, location = call?.location } = row.queries[0]!;
    return (
      <div className={`line ${nested || 'heading'}`}>
        <b>{call?.name ?? 'knex'}</b>
        {transaction && <span className="tag">{transaction}</span>}
        {location && <Place location={location} />}
        {!nested && source && <span className="note title">{source}</span>}
        <Totals queries={row.queries} />
      </div>
    );
  }
  const { query } = row;
  return (
    <div className={`line indented ${nested}`}>
      {query.error !== undefined && <span className="tag threw">error</span>}
      <code>{query.sql}</code>
      <span className="figure">{query.rows !== undefined && plural(query.rows, 'row')}</span>
      <span className="figure">{formatDuration(query.durationMs)}</span>
    </div>
  );
}
