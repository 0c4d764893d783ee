export { mount, pageLog } from './dock/index.ts';
export type { PanelHandle, PanelOptions, Tab } from './dock/index.ts';
export { forwardToPanel, installPanel, mountPanel } from './gate.ts';
