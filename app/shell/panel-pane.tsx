import { useEffect, useRef, type ReactElement } from 'react';
import type { SourceLocation } from '../../packages/core/src/index.ts';
import { renderUi } from '../../packages/panel/src/views/index.ts';
import { SCENARIO_FILE } from '../runner/messages.ts';
import { useApp } from '../state.ts';

const jumpTo = (focus: boolean) => (location: SourceLocation) => {
  if (location.file === SCENARIO_FILE) useApp.setState({ jump: { line: location.line, focus } });
};

function show(element: HTMLElement): () => void {
  const { feed, tab } = useApp.getState();
  const ui = renderUi(element, { feed, open: jumpTo(true), reveal: jumpTo(false) });
  if (tab) ui.showTab(tab.name);
  const unsubscribe = useApp.subscribe((state, before) => {
    if (state.feed !== before.feed) ui.setFeed(state.feed);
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
