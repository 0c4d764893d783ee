export { mount } from './dock/index.ts';
export type { Corner, PanelHandle, PanelOptions, Selection, Tab } from './dock/index.ts';
export { mountPanel } from './gate.ts';
export { forwardToPanel } from './worker-gate.ts';
export { installPanel } from './install.ts';
