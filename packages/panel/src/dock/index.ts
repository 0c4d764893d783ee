export { mount } from './mount.ts';
export { pageLog } from './page-log.ts';
export { createShadow, windowOf } from './shadow.ts';
export type {
  Corner,
  Host,
  LocalOptions,
  LoadUi,
  PanelHandle,
  PanelOptions,
  Tab,
  Ui,
  UiOptions,
} from './types.ts';
