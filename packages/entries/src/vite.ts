import { holdfast } from '../../vite/src/index.ts';

export type { HoldfastPluginOptions } from '../../vite/src/index.ts';
export { holdfast, holdfast as default, holdfast as 'module.exports' };
