import type { Feed } from '../../../feed/src/index.ts';
import { windowOf } from '../dock/index.ts';
import { snapshotOf, type PanelStore } from './store.ts';

const ASK_INTERVAL_MS = 120;
const IDLE_INTERVAL_MS = 1000;
const IDLE_BUDGET_MS = 8;

function followFeed(store: PanelStore, feed: Feed, view: Window, isVisible: () => boolean): () => void {
  const { log, inspector } = feed;
  let stopped = false;
  let frame = 0;
  let asking = false;
  let askedAt = -1;
  let idleTimer: ReturnType<typeof setTimeout>;
  const isActive = (): boolean => !stopped && !store.getState().paused && isVisible();

  async function ask(mayHaveChanged = true): Promise<void> {
    if (asking) return;
    asking = true;
    askedAt = log.revision;
    const [subjects, passed] = await Promise.all([inspector.subjects(), inspector.passed()]).catch(
      () => [[], 0] as [never[], number],
    );
    if (!stopped)
      store.setState(({ freshness }) => ({
        subjects,
        passed,
        freshness: freshness + Number(mayHaveChanged),
      }));
    await new Promise((resolve) => setTimeout(resolve, ASK_INTERVAL_MS));
    asking = false;
    if (askedAt !== log.revision) schedule();
  }

  function update(): void {
    frame = 0;
    if (!isActive()) return;
    store.setState(snapshotOf(log));
    if (askedAt !== log.revision) void ask();
  }

  function schedule(): void {
    frame ||= view.requestAnimationFrame(update);
  }

  /** Finds what no operation has seen. An object that takes long to check is checked that much less often. */
  async function checkWhileIdle(): Promise<void> {
    await new Promise((resolve) => (view.requestIdleCallback ?? view.setTimeout).call(view, resolve));
    const spent = isActive() ? await inspector.checkSome(IDLE_BUDGET_MS).catch(() => 0) : 0;
    if (stopped) return;
    // State can change with no event, and a check that holds sends none.
    const { tab, failures } = store.getState();
    if (isActive() && (tab === 'objects' || !failures.length)) void ask(tab === 'objects');
    idleTimer = setTimeout(() => void checkWhileIdle(), Math.max(IDLE_INTERVAL_MS, 50 * spent));
  }

  log.listeners.add(schedule);
  idleTimer = setTimeout(() => void checkWhileIdle(), IDLE_INTERVAL_MS);
  const unsubscribe = store.subscribe((state, before) => before.paused && !state.paused && schedule());
  schedule();
  return () => {
    stopped = true;
    log.listeners.delete(schedule);
    clearTimeout(idleTimer);
    unsubscribe();
  };
}

/** Keeps the store in step with its feed, once a frame at most, and not at all while the panel is hidden. */
export function follow(store: PanelStore, element: HTMLElement): () => void {
  const view = windowOf(element);
  let visible = true;
  const isVisible = (): boolean => visible && !view.document.hidden;
  let stop = followFeed(store, store.getState().feed, view, isVisible);
  function restart(): void {
    stop();
    stop = followFeed(store, store.getState().feed, view, isVisible);
  }
  const observer = new view.ResizeObserver(([entry]) => {
    const wasVisible = visible;
    visible = entry!.contentRect.width > 0;
    if (visible && !wasVisible) restart();
  });
  observer.observe(element);
  const unsubscribe = store.subscribe((state, before) => state.feed !== before.feed && restart());
  return () => {
    observer.disconnect();
    unsubscribe();
    stop();
  };
}
