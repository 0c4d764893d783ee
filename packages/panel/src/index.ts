export { enablePanel, forwardToPanel, mountPanel } from './gate.ts';
export { copyText, download } from './hand-over.ts';
export { loadUi } from './load-ui.ts';
export { mount } from './mount.ts';
export { pageLog } from './page-log.ts';
export type { PanelHandle, PanelOptions, Tab } from './types.ts';
