import { standInForProcess } from '../../core/src/index.ts';
import { mount } from './dock/mount.ts';
import type { LoadUi, PanelHandle, PanelOptions } from './dock/types.ts';

const removeStandIn = standInForProcess();
// A bundler decides this, and in production drops the panel.
let panel: { mount: typeof mount; loadUi: LoadUi } | undefined =
  process.env.NODE_ENV === 'production' ? undefined : { mount, loadUi: () => import('./views/index.ts') };
removeStandIn();

export function setPanel(given: typeof panel): void {
  panel = given;
}

/** Shows the panel on this page. The views load when it first opens. In production and on a server it does nothing. */
export function mountPanel(options: PanelOptions = {}): PanelHandle {
  return panel && typeof document !== 'undefined' ? panel.mount(panel.loadUi, options) : { unmount() {} };
}
