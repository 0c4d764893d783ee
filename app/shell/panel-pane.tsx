import { useEffect, useRef, type ReactElement } from 'react';
import type { SourceLocation } from '../../packages/core/src/index.ts';
import type { Selection } from '../../packages/panel/src/index.ts';
import { renderUi } from '../../packages/panel/src/views/index.ts';
import { browseTo } from '../database/tables/browsing.ts';
import { SCENARIO_FILE } from '../runner/messages.ts';
import { useApp, type AppState } from '../state.ts';

const jumpTo = (focus: boolean) => (location: SourceLocation) => {
  if (location.file === SCENARIO_FILE) useApp.setState({ jump: { line: location.line, focus } });
};

const CRASHED = {
  title: 'The run ended with an error',
  text: 'The console has it. What came after it was not checked.',
  isBad: true,
};
const STOPPED = {
  title: 'The run was stopped',
  text: 'Nothing had failed by then. The rest was not checked.',
};

function caveatOf({ status, lines }: AppState): typeof STOPPED | undefined {
  if (status === 'failed' || lines.some(({ uncaught }) => uncaught)) return CRASHED;
  return status === 'stopped' ? STOPPED : undefined;
}

/** Says whether the page shows the rows itself, as the Database page does. */
function onSelect(selection: Selection): boolean {
  const hasGrid = useApp.getState().page === 'database';
  if (hasGrid) browseTo(selection);
  return hasGrid;
}

function show(element: HTMLElement): () => void {
  const { feed, tab } = useApp.getState();
  const ui = renderUi(element, { feed, open: jumpTo(true), reveal: jumpTo(false), onSelect });
  if (tab) ui.showTab(tab.name);
  ui.setCaveat(caveatOf(useApp.getState()));
  const unsubscribe = useApp.subscribe((state, before) => {
    if (state.feed !== before.feed) ui.setFeed(state.feed);
    if (caveatOf(state) !== caveatOf(before)) ui.setCaveat(caveatOf(state));
    if (state.selection && state.selection !== before.selection) ui.select(state.selection);
    if (state.tab && state.tab !== before.tab) ui.showTab(state.tab.name, state.tab.failure);
  });
  return () => {
    unsubscribe();
    ui.unmount();
  };
}

/** The same panel that a dev build gets, fed by the current worker. */
export function PanelPane(): ReactElement {
  const element = useRef<HTMLElement>(null);
  useEffect(() => show(element.current!), []);
  return <section ref={element} className="panel-pane" aria-label="Diagnostics" />;
}
