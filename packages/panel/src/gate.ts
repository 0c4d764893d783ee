import { sendEvents } from '../../source/src/index.ts';
import { mount } from './mount.ts';
import type { PanelHandle, PanelOptions } from './types.ts';

let panel: { mount: typeof mount; sendEvents: typeof sendEvents } | undefined;

// A production bundler empties the `try`, then drops the `catch` and the panel with it. The `catch` is for an
// unbundled page, which has no `process`.
try {
  if (process.env.NODE_ENV !== 'production') panel = { mount, sendEvents };
} catch {
  panel = { mount, sendEvents };
}

/** Keeps the panel in a production build, such as one for staging. Call it before `mountPanel`. */
export function enablePanel(): void {
  panel = { mount, sendEvents };
}

/** Shows the panel on this page. The views load when it first opens. In production and on a server it does nothing. */
export function mountPanel(options: PanelOptions = {}): PanelHandle {
  return panel && typeof document !== 'undefined' ? panel.mount(options) : { unmount() {} };
}

/** Call it in a web worker to send its failures to the panel. Returns how to stop. In production it does nothing. */
export function forwardToPanel(): () => void {
  return panel?.sendEvents() ?? (() => {});
}
