/** What the dock remembers. A stored format: see docs/panel.md before changing it. */
export interface DockState {
  open?: boolean;
  height?: number;
  width?: number;
  side?: 'bottom' | 'right';
  /** Where the badge was dragged to, from the window's right and bottom. */
  badge?: [right: number, bottom: number];
}

const STORAGE_KEY = 'holdfast.dock';

export function loadState(): DockState {
  try {
    const saved = JSON.parse(localStorage.getItem(STORAGE_KEY)!) as DockState & { version: number };
    return saved.version === 1 ? saved : {};
  } catch {
    return {};
  }
}

export function saveState(state: DockState): void {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify({ ...state, version: 1 }));
  } catch {
    // Storage may be forbidden or full; the panel works without it.
  }
}
