import { dock } from './dock.ts';
import { keepLog, pageLog } from './page-log.ts';
import type { Frame, Host, LoadUi, PanelHandle, PanelOptions, Ui } from './types.ts';

/** Mounts the panel on this page, whatever the build. */
export function mount(loadUi: LoadUi, options: PanelOptions, host: Host = {}): PanelHandle {
  if (typeof options.badge === 'string' && !/^(top|bottom)-(left|right)$/.test(options.badge))
    throw new TypeError(`badge must be false or a corner such as 'top-left', got '${options.badge}'`);
  const shared = pageLog();
  const { target, nonce, theme, readSource } = options;
  const cleanUps = [keepLog()];

  async function render(into: HTMLElement, frame?: Frame): Promise<Ui | undefined> {
    try {
      const { renderLocalUi } = await loadUi();
      if (!cleanUps.length) return undefined;
      const ui = renderLocalUi(into, shared, host, { nonce, theme, readSource, frame });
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
