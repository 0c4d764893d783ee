export { mount } from './mount.ts';
export type { PageLog } from './page-log.ts';
export { createShadow, windowOf } from './shadow.ts';
export type {
  Caveat,
  Corner,
  Host,
  LocalOptions,
  LoadUi,
  PanelHandle,
  PanelOptions,
  Selection,
  Tab,
  Ui,
  UiOptions,
} from './types.ts';
