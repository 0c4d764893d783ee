export { mount, pageLog } from './dock/index.ts';
export type { Corner, PanelHandle, PanelOptions, Tab } from './dock/index.ts';
export { forwardToPanel, mountPanel } from './gate.ts';
export { installPanel } from './install.ts';
