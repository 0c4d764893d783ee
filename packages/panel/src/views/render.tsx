import { createRoot } from 'react-dom/client';
import { pageFrames } from '../../../feed/src/source-maps/index.ts';
import {
  createShadow,
  type Host,
  type LocalOptions,
  type PageLog,
  type Ui,
  type UiOptions,
} from '../dock/index.ts';
import { follow } from './follow.ts';
import { pageFeed } from './page-feed.ts';
import { Panel } from './panel.tsx';
import { createPanelStore, PanelContext } from './store.ts';
import controls from './styles/controls.css?inline';
import graph from './styles/graph.css?inline';
import guesses from './styles/guesses.css?inline';
import layout from './styles/layout.css?inline';
import tokens from './styles/tokens.css?inline';
import tree from './styles/tree.css?inline';
import views from './styles/views.css?inline';

async function focusWhenRendered(container: HTMLElement): Promise<void> {
  for (let frames = 0; frames < 60; frames++) {
    const tab = container.querySelector<HTMLElement>('[role=tab][aria-selected=true]');
    if (tab) return tab.focus();
    await new Promise(requestAnimationFrame);
  }
}

export function renderUi(element: HTMLElement, options: UiOptions): Ui {
  const shadow = createShadow(
    element,
    tokens + controls + layout + views + guesses + tree + graph,
    options.nonce,
  );
  const container = shadow.appendChild(document.createElement('div'));
  container.className = 'holdfast panel-root';
  container.dataset.theme = options.theme ?? 'system';
  // The page's own shortcuts cannot see that the key went to one of our fields.
  for (const type of ['keydown', 'keyup', 'keypress']) {
    shadow.addEventListener(type, (event) => {
      const { altKey, ctrlKey, metaKey } = event as KeyboardEvent;
      if (!altKey && !ctrlKey && !metaKey) event.stopPropagation();
    });
  }

  const store = createPanelStore(options);
  const stopFollowing = follow(store, container);
  // Without these React hands an error to the page's global handlers.
  const warn = (error: unknown): void => console.warn('[holdfast] The panel failed:', error);
  const root = createRoot(container, {
    onUncaughtError: warn,
    onCaughtError: warn,
    onRecoverableError: warn,
  });
  root.render(
    <PanelContext value={store}>
      <Panel />
    </PanelContext>,
  );
  return {
    setFeed: (feed) => store.getState().setLiveFeed(feed),
    select: (selection) => store.getState().select(selection),
    setCaveat: (caveat) => store.setState({ caveat }),
    showTab: (tab, failure) =>
      store.setState(({ failures, failureKey }) => ({
        tab,
        failureKey: failures[failure ?? -1]?.key ?? failureKey,
      })),
    focus: () => void focusWhenRendered(container),
    unmount() {
      stopFollowing();
      shadow.host.remove();
      // Later, since the page may be in the middle of a React render of its own.
      queueMicrotask(() => root.unmount());
    },
  };
}

/** The views on this page's own objects, with those of its workers and its server. */
export function renderLocalUi(
  element: HTMLElement,
  page: PageLog,
  { codeFrame, ...host }: Host,
  { readSource, ...options }: LocalOptions,
): Ui {
  // A nonce means a strict policy, under which a fetch of ours could count as the page's violation.
  const mayRead = readSource ?? !Array.from(document.scripts).some(({ nonce }) => nonce);
  const sources = pageFeed(page, codeFrame ?? (mayRead ? pageFrames() : undefined));
  const ui = renderUi(element, { ...options, ...host, feed: sources.feed });
  return { ...ui, unmount: () => (sources.stop(), ui.unmount()) };
}
