export { mount } from './mount.ts';
export { pageLog } from './page-log.ts';
export { createShadow } from './shadow.ts';
export type { Host, LoadUi, PanelHandle, PanelOptions, Tab, Ui, UiOptions } from './types.ts';
