import { useId, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import { messageOf } from '../../../core/src/index.ts';
import { createReport, readReport, reportFeed } from '../../../feed/src/index.ts';
import type { Tab } from '../dock/index.ts';
import { Boundary } from './common/boundary.tsx';
import { download } from './common/hand-over.ts';
import { formatCount } from './common/format.ts';
import { Icon, IconButton } from './common/icon.tsx';
import { FailuresView } from './failures/failures-view.tsx';
import { isGreen } from './failures/verdict.tsx';
import { GraphView } from './graph/graph-view.tsx';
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
            <span className={`count ${name === 'failures' ? (failures ? 'bad' : green ? 'good' : 'none') : ''}`}>
              {formatCount(counts[name])}
            </span>
          )}
        </button>
      ))}
    </div>
  );
}

/** Checks every database in full. Only that finds what other connections have done. */
function Refresh(): ReactElement | null {
  const store = usePanelStore();
  const hasDatabase = usePanel(({ subjects, report }) => !report && subjects.some(({ kind }) => kind === 'database'));
  const [isBusy, setBusy] = useState(false);
  if (!hasDatabase) return null;

  async function refresh(): Promise<void> {
    const { subjects, feed } = store.getState();
    setBusy(true);
    store.setState({ alert: undefined });
    await Promise.all(subjects.filter(({ kind }) => kind === 'database').map(({ id }) => feed.inspector.refresh(id)))
      .catch((error: unknown) => store.setState({ alert: messageOf(error) }));
    setBusy(false);
  }

  return (
    <span className={isBusy ? 'busy' : undefined} aria-busy={isBusy}>
      <IconButton icon="refresh" label="Refresh" onClick={() => void refresh()} />
    </span>
  );
}

function Actions(): ReactElement {
  const store = usePanelStore();
  const paused = usePanel((state) => state.paused);
  const isReport = usePanel((state) => !!state.report);
  const { close, switchSide, popOut } = usePanel((state) => state.host.frame) ?? {};
  const picker = useRef<HTMLInputElement>(null);
  const complain = (error: unknown): void => store.setState({ alert: messageOf(error) });

  async function save(): Promise<void> {
    const report = await createReport(store.getState().feed);
    download(
      `holdfast-report-${report.savedAt.slice(0, 19).replaceAll(':', '-')}.json`,
      'application/json',
      JSON.stringify(report, null, 1),
    );
  }

  async function open(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    if (!file) return;
    const reading = readReport(file);
    input.value = '';
    const report = await reading;
    store.getState().show(reportFeed(report), { name: file.name, savedAt: report.savedAt });
  }

  return (
    <div className="actions">
      <Refresh />
      {!isReport && (
        <IconButton
          icon={paused ? 'play' : 'pause'}
          label={paused ? 'Resume' : 'Pause'}
          onClick={() => store.setState({ paused: !paused })}
        />
      )}
      {!isReport && (
        <IconButton icon="save" label="Save report" onClick={() => void save().catch(complain)} />
      )}
      <IconButton icon="open" label="Open report" onClick={() => picker.current?.click()} />
      <input
        ref={picker}
        type="file"
        accept=".json"
        aria-label="Report file"
        hidden
        onChange={(event) => void open(event.currentTarget).catch(complain)}
      />
      {switchSide && <IconButton icon="side" label="Dock to the other side" onClick={switchSide} />}
      {popOut && (
        <IconButton
          icon="window"
          label="Open in a window"
          onClick={() => popOut() || complain('The browser blocked the window. Allow pop-ups for this page.')}
        />
      )}
      {close && <IconButton icon="close" label="Close panel" onClick={close} />}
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
  const { View } = VIEWS[tab];
  return (
    <div className="panel">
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
