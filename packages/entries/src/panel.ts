export { forwardToPanel, mountPanel } from '../../panel/src/index.ts';
export type { PanelHandle, PanelOptions } from '../../panel/src/index.ts';
