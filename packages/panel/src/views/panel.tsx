import { useId, type KeyboardEvent, type ReactElement } from 'react';
import type { Tab } from '../dock/index.ts';
import { Actions } from './actions.tsx';
import { Boundary } from './common/boundary.tsx';
import { formatCount } from './common/format.ts';
import { Icon, IconButton } from './common/icon.tsx';
import { FailuresView } from './failures/failures-view.tsx';
import { isGreen } from './failures/verdict.tsx';
import { GraphView } from './graph/graph-view.tsx';
import { Grip } from './grip.tsx';
import { ObjectsView } from './objects/objects-view.tsx';
import { QueriesView } from './queries/queries-view.tsx';
import { usePanel, usePanelStore } from './store.ts';

const VIEWS: Record<Tab, { name: string; View: () => ReactElement }> = {
  failures: { name: 'Failures', View: FailuresView },
  objects: { name: 'Objects', View: ObjectsView },
  graph: { name: 'Graph', View: GraphView },
  queries: { name: 'Queries', View: QueriesView },
};
const TABS = Object.keys(VIEWS) as Tab[];

function Tabs({ id }: { id: string }): ReactElement {
  const store = usePanelStore();
  const tab = usePanel((state) => state.tab);
  const failures = usePanel(
    (state) => state.failures.filter((failure) => failure.state !== 'recovered').length,
  );
  const objects = usePanel((state) => state.subjects.filter(({ kind }) => kind === 'object').length);
  const queries = usePanel((state) => state.queries.length);
  const green = usePanel(isGreen);
  const counts = { failures, objects: objects || undefined, graph: undefined, queries: queries || undefined };

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const at = TABS.indexOf(tab);
    const index = {
      ArrowRight: (at + 1) % TABS.length,
      ArrowLeft: (at || TABS.length) - 1,
      Home: 0,
      End: TABS.length - 1,
    }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    store.setState({ tab: TABS[index] });
    (event.currentTarget.children[index] as HTMLElement).focus();
  }

  return (
    <div role="tablist" aria-label="Panel views" onKeyDown={onKeyDown}>
      {TABS.map((name) => (
        <button
          key={name}
          id={`${id}${name}`}
          type="button"
          role="tab"
          aria-selected={name === tab}
          tabIndex={name === tab ? 0 : -1}
          onClick={() => store.setState({ tab: name })}
        >
          {VIEWS[name].name}{' '}
          {counts[name] !== undefined && (
            <span
              className={`count ${name === 'failures' ? (failures ? 'bad' : green ? 'good' : 'none') : ''}`}
            >
              {formatCount(counts[name])}
            </span>
          )}
        </button>
      ))}
    </div>
  );
}

function Banners(): ReactElement {
  const store = usePanelStore();
  const alert = usePanel((state) => state.alert);
  const report = usePanel((state) => state.report);
  const paused = usePanel((state) => state.paused);
  return (
    <>
      {alert && (
        <div className="banner bad" role="alert">
          <Icon name="warning" />
          <span>{alert}</span>
          <IconButton icon="close" label="Dismiss" onClick={() => store.setState({ alert: undefined })} />
        </div>
      )}
      {report && (
        <div className="banner">
          <span>
            Read-only report <b>{report.name}</b>, saved {new Date(report.savedAt).toLocaleString()}
          </span>
          <button type="button" onClick={() => store.getState().show(store.getState().liveFeed)}>
            Back to live
          </button>
        </div>
      )}
      {paused && (
        <div className="banner">Paused. What happens meanwhile is recorded, and shows when you resume.</div>
      )}
    </>
  );
}

export function Panel(): ReactElement {
  const id = useId();
  const tab = usePanel((state) => state.tab);
  const reportName = usePanel((state) => state.report?.name);
  const resize = usePanel((state) => state.host.frame?.resize);
  const { View } = VIEWS[tab];
  return (
    <div className="panel">
      {resize && <Grip resize={resize} />}
      <div className="tabs">
        <Tabs id={id} />
        <Actions />
      </div>
      <Banners />
      <div className="view" role="tabpanel" aria-labelledby={`${id}${tab}`}>
        <Boundary key={`${tab} ${reportName}`}>
          <View />
        </Boundary>
      </div>
    </div>
  );
}
