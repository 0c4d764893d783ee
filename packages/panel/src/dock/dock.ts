import type { Log } from '../../../feed/src/index.ts';
import { createBadge } from './badge.ts';
import { loadState, saveState, type DockState } from './dock-state.ts';
import { createShadow, element } from './shadow.ts';
import { stayUsable } from './stay-usable.ts';
import type { Frame, PanelOptions, Ui } from './types.ts';

const MIN_SIZE = { height: 160, width: 320 };
const CSS = `
aside{all:initial;position:fixed;z-index:2147483647}
aside::backdrop,[hidden]{display:none!important}
button,section{position:fixed;box-sizing:border-box}
button{display:flex;gap:7px;align-items:center;height:30px;padding:0 5px 0 12px;border:1px solid #454c59;border-radius:15px;background:#1b1e24;color:#fff;font:600 12px system-ui,sans-serif;cursor:pointer;box-shadow:0 2px 8px #0004;touch-action:none;user-select:none}
b{min-width:8px;padding:0 6px;border-radius:10px;background:#454c59;line-height:20px}
.bad{background:#c0262d}
section{inset:auto 0 0;box-shadow:0 0 0 1px #8886,0 0 24px #0003}
section>div{height:100%}
.right{inset:0 0 0 auto}`;

type Render = (into: HTMLElement, frame: Frame) => Promise<Ui | undefined>;

/** The corner badge and the frame that it opens. `render` is called on first opening. Returns how to remove them. */
export function dock(log: Log, options: PanelOptions, render: Render): () => void {
  const root = createShadow(document.body ?? document.documentElement, CSS, options.nonce);
  const content = element('div');
  const frame = element('section', { ariaLabel: 'Holdfast panel' });
  const layer = element('aside', { role: 'none' });
  const state: DockState = { height: 380, width: 480, ...loadState() };
  state.open = options.open ?? state.open;
  // The Playwright fixture leaves its choice here.
  const hasBadge = options.badge !== false && Reflect.get(globalThis, Symbol.for('holdfast.badge')) !== false;
  const corner = typeof options.badge === 'string' ? options.badge : 'bottom-right';
  const badge = createBadge(log, corner, state, toggle, () => saveState(state));
  let ui: Promise<Ui | undefined> | undefined;
  let popup: Window | null = null;

  /** The size that the grip changes. */
  const extent = (): 'width' | 'height' => (state.side === 'right' ? 'width' : 'height');

  function apply(): void {
    const [key, room] = [extent(), state.side === 'right' ? innerWidth : innerHeight];
    const size = Math.min(Math.max(MIN_SIZE[key], state[key]!), room);
    Object.assign(frame.style, { width: '', height: '', [key]: `${size}px` });
    frame.className = state.side ?? '';
    frame.hidden = !state.open;
    badge.button.hidden = !!state.open || !hasBadge;
    badge.place();
    if (!state.open) return;
    const resize = (wanted: number): void => change({ [extent()]: wanted });
    const moveTo = (side: DockState['side']): void => change({ side });
    ui ??= render(content, { close: toggle, side: state.side, moveTo, resize, popOut }).then(
      (rendered) => rendered ?? void ((ui = undefined), (state.open = false), apply()),
    );
  }

  function change(changes: DockState): void {
    Object.assign(state, changes);
    apply();
    saveState(state);
  }

  function toggle(): void {
    if (popup && !popup.closed) return popup.focus();
    change({ open: !state.open });
    if (state.open) void ui?.then((rendered) => rendered?.focus());
    else badge.button.focus();
  }

  /** Says whether the browser allowed the window. */
  function popOut(): boolean {
    const opened = (popup = open('', '', 'popup,width=1000,height=640'));
    if (!opened) return false;
    const { body } = opened.document;
    opened.document.title = `Holdfast · ${document.title}`;
    Object.assign(body.style, { margin: 0, height: '100vh' });
    change({ open: false });
    void render(body, {}).then((rendered) => opened.addEventListener('pagehide', () => rendered?.unmount()));
    return true;
  }

  const closePopup = (): void => popup?.close();

  function onKey(event: KeyboardEvent): void {
    if (event.code !== 'KeyH' || !event.altKey || !event.shiftKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    toggle();
  }

  frame.append(content);
  layer.append(badge.button, frame);
  root.append(layer);
  addEventListener('keydown', onKey);
  // The window shows this page's objects, and is of no use without them.
  addEventListener('pagehide', closePopup);
  apply();
  const stopStaying = stayUsable(root.host as HTMLElement, layer, apply);

  return () => {
    removeEventListener('keydown', onKey);
    removeEventListener('pagehide', closePopup);
    closePopup();
    stopStaying();
    badge.stop();
    root.host.remove();
  };
}
