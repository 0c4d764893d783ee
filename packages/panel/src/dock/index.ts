export { mount } from './mount.ts';
export { pageLog } from './page-log.ts';
export { createShadow } from './shadow.ts';
export type { Host, PanelHandle, PanelOptions, Tab, Ui, UiOptions } from './types.ts';
