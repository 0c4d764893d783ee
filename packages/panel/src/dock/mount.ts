import { dock } from './dock.ts';
import { keepLog, pageLog } from './page-log.ts';
import type { Host, LoadUi, PanelHandle, PanelOptions, Ui } from './types.ts';

/** Mounts the panel on this page, whatever the build. */
export function mount(loadUi: LoadUi, options: PanelOptions, host: Host = {}): PanelHandle {
  const shared = pageLog();
  const { target, nonce, theme } = options;
  const cleanUps = [keepLog()];

  async function render(into: HTMLElement, onClose?: () => void): Promise<Ui | undefined> {
    try {
      const { renderLocalUi } = await loadUi();
      if (!cleanUps.length) return undefined;
      const ui = renderLocalUi(into, shared.log, host, { nonce, theme, onClose });
      cleanUps.push(() => ui.unmount());
      return ui;
    } catch (error) {
      console.warn('[holdfast] The panel could not be loaded:', error);
      return undefined;
    }
  }

  const unmount = (): void => cleanUps.splice(0).forEach((cleanUp) => cleanUp());
  if (target) void render(target as HTMLElement);
  else {
    shared.undock?.();
    shared.undock = unmount;
    cleanUps.push(dock(shared.log, options, render));
  }
  return { unmount };
}
