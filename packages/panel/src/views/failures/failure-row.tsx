import type { ReactElement } from 'react';
import type { Failure } from '../../../../feed/src/index.ts';
import { formatCount, plural } from '../common/format.ts';
import { Icon, type IconName } from '../common/icon.tsx';
import { Place, useUsersLocation } from '../common/location.tsx';
import type { FailureItem } from './folds.ts';

export const iconOf = (state: Failure['state']): IconName =>
  state === 'recovered' ? 'ok' : state ? 'broken' : 'warning';

export function FailureRow({ item, onToggle }: { item: FailureItem; onToggle: () => void }): ReactElement {
  const { violation, count, state } = item.failure;
  const { kind, subject, rule, message, request, source } = violation;
  const isFold = item.role === 'closed' || item.role === 'open';
  const isShared = (read: (failure: Failure) => unknown): boolean =>
    !isFold || item.fold.every((failure) => read(failure) === read(item.failure));
  const location = useUsersLocation(violation);
  const origin = [isShared((failure) => failure.violation.request?.name) && request?.name, source];
  return (
    <div className={`failure ${state ?? ''} ${item.role}`}>
      <Icon name={iconOf(state)} />
      <span className="title">{isFold && kind === 'data' ? rule : message.split('\n')[0]}</span>
      {isFold ? (
        <span className="count fold" title={plural(item.fold.length, 'failure')} onClick={onToggle}>
          {formatCount(item.fold.length)} <Icon name="chevron" />
        </span>
      ) : (
        count > 1 && <span className="count">×{formatCount(count)}</span>
      )}
      <span className="meta">
        <span>
          {state && <b>{state === 'broken' ? 'still broken' : 'recovered'} · </b>}
          {[kind, subject, ...origin].filter(Boolean).join(' · ')}
        </span>
        {location && isShared((failure) => failure.violation.location?.line) && <Place location={location} />}
      </span>
    </div>
  );
}
