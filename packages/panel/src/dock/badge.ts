import type { Log } from '../../../feed/src/index.ts';
import type { DockState } from './dock-state.ts';
import { element } from './shadow.ts';
import type { Corner } from './types.ts';

const MARGIN = 12;
const STEP = 20;
const DRAG_THRESHOLD = 5;
const CLICKABLE =
  'a[href],button,input,select,textarea,summary,label,iframe,[onclick],[contenteditable],[role=button],[role=link],[role=tab],[role=menuitem],[role=checkbox],[role=switch]';

export interface Badge {
  button: HTMLButtonElement;
  /** Moves it clear of what can be clicked under it. */
  place(): void;
  stop(): void;
}

function coversControl(button: HTMLElement): boolean {
  const { left, top, width, height } = button.getBoundingClientRect();
  const { host } = button.getRootNode() as ShadowRoot;
  const isControl = (under: Element | undefined): boolean => {
    if (!under || under.clientHeight > innerHeight / 2) return false;
    return (
      !!under.closest(CLICKABLE) ||
      getComputedStyle(under).cursor === 'pointer' ||
      !!under.shadowRoot?.querySelector(CLICKABLE)
    );
  };
  for (let x = left; x <= left + width; x += width / 8) {
    for (const y of [top, top + height / 2, top + height])
      if (isControl(document.elementsFromPoint?.(x, y).find((under) => under !== host))) return true;
  }
  return false;
}

/** The button with the count of failures. Once it has been dragged it stays there, and `onDrop` is called. */
export function createBadge(
  log: Log,
  corner: Corner,
  state: DockState,
  onClick: () => void,
  onDrop: () => void,
): Badge {
  const count = element('b');
  const button = element('button', {
    type: 'button',
    title: 'Open the panel (Alt+Shift+H)',
    textContent: 'Holdfast',
  });
  let countIsDue = false;
  let grab: { x: number; y: number; right: number; bottom: number; moved?: boolean } | undefined;

  function place(): void {
    const { style, offsetWidth, offsetHeight } = button;
    const [vertical, horizontal] = state.badge ? ['bottom', 'right'] : corner.split('-');
    const within = (offset: number, room: number): string => `${Math.max(0, Math.min(offset, room))}px`;
    const lift = (offset: number): void =>
      style.setProperty(vertical!, within(offset, innerHeight - offsetHeight));
    style.inset = 'auto';
    style.setProperty(horizontal!, within(state.badge?.[0] ?? MARGIN, innerWidth - offsetWidth));
    lift(state.badge?.[1] ?? MARGIN);
    if (state.badge || !offsetWidth) return;
    let offset = MARGIN;
    while (offset < innerHeight && coversControl(button)) lift((offset += STEP));
    if (offset >= innerHeight) lift(MARGIN);
  }

  function showCount(): void {
    countIsDue = false;
    const { length } = [...log.failures.values()].filter(({ state }) => state !== 'recovered');
    count.textContent = `${length}`;
    count.className = length ? 'bad' : '';
    button.ariaLabel = `Holdfast: ${length} ${length === 1 ? 'failure' : 'failures'}`;
  }

  function onLog(): void {
    if (!countIsDue) requestAnimationFrame(showCount);
    countIsDue = true;
  }

  button.onpointerdown = ({ clientX: x, clientY: y, pointerId }) => {
    const { right, bottom } = button.getBoundingClientRect();
    grab = { x, y, right: innerWidth - right, bottom: innerHeight - bottom };
    button.setPointerCapture(pointerId);
  };
  button.onpointermove = ({ clientX, clientY, pointerId }) => {
    if (!grab || !button.hasPointerCapture(pointerId)) return;
    grab.moved ||= Math.hypot(clientX - grab.x, clientY - grab.y) > DRAG_THRESHOLD;
    if (!grab.moved) return;
    state.badge = [grab.right + grab.x - clientX, grab.bottom + grab.y - clientY];
    place();
  };
  button.onpointerup = () => grab?.moved && onDrop();
  // A click by the keyboard has no `detail`, and follows no drag.
  button.onclick = ({ detail }) => (detail && grab?.moved) || onClick();
  button.append(count);
  log.listeners.add(onLog);
  showCount();
  return { button, place, stop: () => log.listeners.delete(onLog) };
}
