// A module of its own, since some bundlers keep whatever a module's unused functions import.
import { servePanels } from '../../feed/src/remote/index.ts';
import { mount, type LoadUi } from './dock/index.ts';
import { setPanel } from './gate.ts';
import { setServe } from './worker-gate.ts';

/** Turns the panel on, whatever the build. */
export function installPanel(loadUi: LoadUi): void {
  setPanel({ mount, loadUi });
  setServe(servePanels);
}
