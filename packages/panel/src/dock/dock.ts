import type { Log } from '../../../feed/src/index.ts';
import { createShadow } from './shadow.ts';
import type { PanelOptions, Ui } from './types.ts';

const STORAGE_KEY = 'holdfast.dock';
const MIN_HEIGHT = 160;
const CSS = `
button,section{position:fixed;z-index:2147483647;box-sizing:border-box}
[hidden]{display:none!important}
button{right:12px;bottom:12px;display:flex;gap:7px;align-items:center;height:30px;padding:0 5px 0 12px;border:1px solid #454c59;border-radius:15px;background:#1b1e24;color:#fff;font:600 12px system-ui,sans-serif;cursor:pointer;box-shadow:0 2px 8px #0004}
b{min-width:8px;padding:0 6px;border-radius:10px;background:#16713f;line-height:20px}
.bad{background:#c0262d}
section{inset:auto 0 0;max-height:100vh;box-shadow:0 -1px 0 #8886,0 -6px 24px #0002}
section>div{height:100%}
hr{position:absolute;inset:-4px 0 auto;z-index:9;height:8px;margin:0;border:0;cursor:ns-resize;touch-action:none}
hr:hover,hr:focus-visible{background:#4b7bec88;outline:0}`;

function loadState(): { open?: boolean; height?: number } {
  try {
    const saved = JSON.parse(localStorage.getItem(STORAGE_KEY)!) as {
      version: number;
      open: boolean;
      height: number;
    };
    return saved.version === 1 ? saved : {};
  } catch {
    return {};
  }
}

function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), properties);
}

/** The corner badge and the frame that it opens. `render` is called on first opening. Returns how to remove them. */
export function dock(
  log: Log,
  options: PanelOptions,
  render: (into: HTMLElement, close: () => void) => Promise<Ui | undefined>,
): () => void {
  const root = createShadow(document.body ?? document.documentElement, CSS, options.nonce);
  const count = element('b');
  const badge = element('button', {
    type: 'button',
    title: 'Open the panel (Alt+Shift+H)',
    textContent: 'Holdfast',
  });
  const grip = element('hr', { tabIndex: 0, ariaLabel: 'Resize the Holdfast panel' });
  const content = element('div');
  const frame = element('section', { ariaLabel: 'Holdfast panel' });
  const saved = loadState();
  let { open = saved.open ?? false } = options;
  let { height = 380 } = saved;
  let ui: Promise<Ui | undefined> | undefined;
  let countIsDue = false;

  function apply(): void {
    height = Math.max(MIN_HEIGHT, Math.min(height, innerHeight));
    frame.style.height = `${height}px`;
    grip.ariaValueNow = `${Math.round((100 * height) / innerHeight)}`;
    frame.hidden = !open;
    badge.hidden = open;
    if (open)
      ui ??= render(content, toggle).then(
        (rendered) => rendered ?? void ((ui = undefined), (open = false), apply()),
      );
  }

  function change(newOpen: boolean, newHeight: number): void {
    [open, height] = [newOpen, newHeight];
    apply();
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify({ version: 1, open, height }));
    } catch {
      // Storage may be forbidden or full; the panel works without it.
    }
  }

  function toggle(): void {
    change(!open, height);
    if (open) void ui?.then((rendered) => rendered?.focus());
    else badge.focus();
  }

  function showCount(): void {
    countIsDue = false;
    const { length } = [...log.failures.values()].filter(({ state }) => state !== 'recovered');
    count.textContent = `${length}`;
    count.className = length ? 'bad' : '';
    badge.ariaLabel = `Holdfast: ${length} ${length === 1 ? 'failure' : 'failures'}`;
  }

  function onLog(): void {
    if (!countIsDue) requestAnimationFrame(showCount);
    countIsDue = true;
  }

  function onKey(event: KeyboardEvent): void {
    if (event.code !== 'KeyH' || !event.altKey || !event.shiftKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    toggle();
  }

  badge.onclick = toggle;
  grip.onpointerdown = (event) => grip.setPointerCapture(event.pointerId);
  grip.onpointermove = (event) =>
    grip.hasPointerCapture(event.pointerId) && change(open, innerHeight - event.clientY);
  grip.onkeydown = (event) => {
    const step = { ArrowUp: 40, ArrowDown: -40 }[event.key];
    if (step) change(open, height + step);
    return !step;
  };
  badge.append(count);
  frame.append(grip, content);
  root.append(badge, frame);
  addEventListener('keydown', onKey);
  log.listeners.add(onLog);
  showCount();
  apply();

  return () => {
    removeEventListener('keydown', onKey);
    log.listeners.delete(onLog);
    root.host.remove();
  };
}
