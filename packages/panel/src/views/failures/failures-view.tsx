import { useState, type ReactElement } from 'react';
import type { ViolationKind } from '../../../../core/src/index.ts';
import type { Failure } from '../../../../feed/src/index.ts';
import { Boundary } from '../common/boundary.tsx';
import { Empty } from '../common/empty.tsx';
import { formatCount, plural } from '../common/format.ts';
import { Icon, IconButton } from '../common/icon.tsx';
import { List } from '../common/list.tsx';
import { Place, useUsersLocation } from '../common/location.tsx';
import { ContextGraph } from '../graph/context-graph.tsx';
import { usePanel, usePanelStore } from '../store.ts';
import { FailureDetail } from './failure-detail.tsx';

const KINDS: ViolationKind[] = [
  'argument',
  'precondition',
  'postcondition',
  'invariant',
  'assertion',
  'data',
];

function matches({ violation }: Failure, search: string): boolean {
  const { message, subject, rule, location, write } = violation;
  return [message, subject, rule, location?.file, write?.path].some((text) =>
    text?.toLowerCase().includes(search),
  );
}

function FailureRow({ failure: { violation, count, state } }: { failure: Failure }): ReactElement {
  const location = useUsersLocation(violation);
  return (
    <div className={`failure ${state ?? ''}`}>
      <Icon name={state === 'recovered' ? 'ok' : state ? 'broken' : 'warning'} />
      <span className="title">{violation.message.split('\n')[0]}</span>
      {count > 1 && <span className="count">×{formatCount(count)}</span>}
      <span className="meta">
        <span>
          {state && <b>{state === 'broken' ? 'still broken' : 'recovered'} · </b>}
          {violation.kind} · {violation.subject}
        </span>
        {location && <Place location={location} />}
      </span>
    </div>
  );
}

function AllClear(): ReactElement {
  const subjects = usePanel((state) => state.subjects);
  const all = subjects.flatMap((subject) => subject.rules);
  const rules = all.filter(({ runs, undecided }) => runs && !undecided).length;
  const waiting = all.length - rules;
  const watching = subjects.length > 0;
  return (
    <Empty title="No failures" good={!waiting}>
      {rules > 0 && `${plural(rules, 'invariant')} ${rules === 1 ? 'holds' : 'hold'}. `}
      {waiting > 0 && `${plural(waiting, 'invariant')} ${waiting === 1 ? 'is' : 'are'} not judged yet. `}
      {watching
        ? 'A rule that breaks shows here at once, with its line.'
        : 'Check something with is.valid(), assert(), contract() or watch(), and what breaks shows here.'}
    </Empty>
  );
}

export function FailuresView(): ReactElement {
  const store = usePanelStore();
  const failures = usePanel((state) => state.failures);
  const notices = usePanel((state) => state.notices);
  const dropped = usePanel((state) => state.dropped.failures);
  const failureKey = usePanel((state) => state.failureKey);
  const isReport = usePanel((state) => !!state.report);
  const [search, setSearch] = useState('');
  const [kind, setKind] = useState('');

  const shown = failures.filter(
    (failure) =>
      (!kind || failure.violation.kind === kind) && (!search || matches(failure, search.toLowerCase())),
  );
  const selected =
    shown.find(({ key }) => key === failureKey) ?? shown.find(({ state }) => state === 'broken') ?? shown[0];

  function select({ key, violation }: Failure): void {
    store.setState({ failureKey: key });
    if (violation.location && !isReport) store.getState().host.reveal?.(violation.location);
  }

  return (
    <>
      <div className="toolbar">
        <input
          type="search"
          aria-label="Search failures"
          placeholder="Search failures"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
        <select aria-label="Kind" value={kind} onChange={(event) => setKind(event.target.value)}>
          <option value="">All kinds</option>
          {KINDS.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <span className="note">{dropped > 0 && `${formatCount(dropped)} older dropped`}</span>
        {!isReport && (
          <IconButton
            icon="clear"
            label="Clear failures"
            onClick={() => store.getState().clear('failures')}
          />
        )}
      </div>
      {notices.map((notice) => (
        <div key={notice} className="banner warn">
          <Icon name="warning" />
          <span>{notice}</span>
        </div>
      ))}
      {selected ? (
        <div className="split">
          <List
            label="Failures"
            items={shown}
            rowHeight={48}
            keyOf={({ key }) => key}
            selected={selected}
            onSelect={select}
          >
            {(failure) => <FailureRow failure={failure} />}
          </List>
          <Boundary key={selected.key}>
            <FailureDetail failure={selected} />
          </Boundary>
        </div>
      ) : failures.length ? (
        <Empty title="No failure matches">Change the search or the kind.</Empty>
      ) : (
        <AllClear />
      )}
      <ContextGraph violation={selected?.state === 'recovered' ? undefined : selected?.violation} />
    </>
  );
}
