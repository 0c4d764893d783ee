import { useSyncExternalStore, type ReactElement } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { DatabasePage } from '../database/database-page.tsx';
import logo from '../logo.svg';
import { PAGE_GROUPS, PAGES } from '../scenarios/index.ts';
import { useApp } from '../state.ts';
import { Tour } from '../tour/tour.tsx';
import { Workbench } from '../workbench/workbench.tsx';
import { PanelPane } from './panel-pane.tsx';

const narrow = matchMedia('(max-width: 820px)');

function onWidthChange(listener: () => void): () => void {
  narrow.addEventListener('change', listener);
  return () => narrow.removeEventListener('change', listener);
}

function Notice(): ReactElement | null {
  const notice = useApp((state) => state.notice);
  if (!notice) return null;
  return (
    <div className={notice.bad ? 'banner bad' : 'banner'} role={notice.bad ? 'alert' : 'status'}>
      <span>{notice.text}</span>
      <button type="button" className="link" onClick={() => useApp.setState({ notice: undefined })}>
        Dismiss
      </button>
    </div>
  );
}

export function Shell(): ReactElement {
  const page = useApp((state) => state.page);
  const touring = useApp((state) => state.touring);
  const isNarrow = useSyncExternalStore(onWidthChange, () => narrow.matches);
  const work = (
    <div className="work">
      <Notice />
      {page === 'database' ? <DatabasePage /> : <Workbench page={page} />}
    </div>
  );
  return (
    <>
      <header>
        <h1>
          <img src={logo} alt="" width={22} height={22} /> Holdfast
        </h1>
        <nav aria-label="Scenarios">
          {Object.entries(PAGE_GROUPS).map(([purpose, ids]) => (
            <div key={purpose} role="group" aria-label={purpose}>
              <span aria-hidden>{purpose}</span>
              {ids.map((id) => (
                <a key={id} href={`#/${id}`} aria-current={id === page ? 'page' : undefined}>
                  {PAGES[id]}
                </a>
              ))}
            </div>
          ))}
        </nav>
        <button type="button" disabled={touring} onClick={() => useApp.setState({ touring: true })}>
          Take the tour
        </button>
      </header>
      {touring && <Tour />}
      <main className={isNarrow ? 'stacked' : undefined}>
        {isNarrow ? (
          <>
            {work}
            <PanelPane />
          </>
        ) : (
          <Group>
            <Panel defaultSize="47%" minSize={340}>
              {work}
            </Panel>
            <Separator className="separator" aria-label="Resize the editor and the panel" />
            <Panel minSize={360}>
              <PanelPane />
            </Panel>
          </Group>
        )}
      </main>
    </>
  );
}
