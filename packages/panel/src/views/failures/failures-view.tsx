import { useState, type ReactElement } from 'react';
import { recordNodeId, type ViolationKind } from '../../../../core/src/index.ts';
import type { Failure } from '../../../../feed/src/index.ts';
import { Boundary } from '../common/boundary.tsx';
import { Empty } from '../common/empty.tsx';
import { formatCount } from '../common/format.ts';
import { Icon, IconButton } from '../common/icon.tsx';
import { List } from '../common/list.tsx';
import { ContextGraph } from '../graph/context-graph.tsx';
import { SearchField } from '../common/search-field.tsx';
import { usePanel, usePanelStore } from '../store.ts';
import { FailureDetail } from './failure-detail.tsx';
import { FailureRow } from './failure-row.tsx';
import { foldFailures, type FailureItem } from './folds.ts';
import { Verdict } from './verdict.tsx';

const KINDS: ViolationKind[] = [
  'argument',
  'precondition',
  'postcondition',
  'invariant',
  'assertion',
  'data',
];

function matches({ violation }: Failure, search: string): boolean {
  const { message, subject, rule, location, write, request, source } = violation;
  return [message, subject, rule, location?.file, write?.path, request?.name, source].some((text) =>
    text?.toLowerCase().includes(search),
  );
}

interface PagerProps {
  item: FailureItem;
  selected: Failure;
  onSelect: (failure: Failure) => void;
  onToggle: () => void;
}

function FoldPager({ item: { fold, role }, selected, onSelect, onToggle }: PagerProps): ReactElement {
  const index = fold.indexOf(selected);
  return (
    <div className="pager">
      <IconButton icon="back" label="Previous failure" onClick={() => onSelect(fold.at(index - 1)!)} />
      <span className="note">
        {formatCount(index + 1)} of {formatCount(fold.length)}
      </span>
      <IconButton
        icon="chevron"
        label="Next failure"
        onClick={() => onSelect(fold[(index + 1) % fold.length]!)}
      />
      <button type="button" className="link" onClick={onToggle}>
        {role === 'closed' ? 'List all' : 'Fold'}
      </button>
    </div>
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
  const [opened, setOpened] = useState<string[]>([]);

  const shown = failures.filter(
    (failure) =>
      (!kind || failure.violation.kind === kind) && (!search || matches(failure, search.toLowerCase())),
  );
  const selected =
    shown.find(({ key }) => key === failureKey) ?? shown.find(({ state }) => state === 'broken') ?? shown[0];

  const items = foldFailures(shown, opened);
  const item = items.findLast(({ role, failure, fold }) =>
    role === 'closed' ? fold.includes(selected!) : failure === selected,
  );

  function toggle({ foldKey }: FailureItem, open = !opened.includes(foldKey)): void {
    setOpened([...opened.filter((key) => key !== foldKey), ...(open ? [foldKey] : [])]);
  }

  function select({ key, violation }: Failure): void {
    store.setState({ failureKey: key });
    if (violation.location && !isReport) store.getState().host.reveal?.(violation.location);
    const [record] = (!isReport && violation.records) || [];
    if (record)
      store.getState().host.onSelect?.({ group: record.table, node: recordNodeId(record.table, record.id) });
  }

  return (
    <>
      <div className="toolbar">
        <SearchField label="Search failures" value={search} onChange={setSearch} />
        <select aria-label="Kind" value={kind} onChange={(event) => setKind(event.target.value)}>
          <option value="">All kinds</option>
          {KINDS.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <span className="note">{dropped > 0 && `${formatCount(dropped)} dropped`}</span>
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
      {selected && item ? (
        <div className="split">
          <List
            label="Failures"
            items={items}
            rowHeight={48}
            keyOf={({ key }) => key}
            selected={item}
            onSelect={({ failure }) => select(failure)}
            isHeading={({ role }) => role === 'open'}
            onUnfold={toggle}
          >
            {(row) => <FailureRow item={row} onToggle={() => toggle(row)} />}
          </List>
          <Boundary key={item.foldKey}>
            <FailureDetail failure={selected}>
              {item.role !== 'single' && (
                <FoldPager item={item} selected={selected} onSelect={select} onToggle={() => toggle(item)} />
              )}
            </FailureDetail>
          </Boundary>
        </div>
      ) : failures.length ? (
        <Empty title="No failure matches">Change the search or the kind.</Empty>
      ) : (
        <Verdict />
      )}
      <ContextGraph violation={selected?.state === 'recovered' ? undefined : selected?.violation} />
    </>
  );
}
