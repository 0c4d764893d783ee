import { holdfast } from '../../vite/src/index.ts';

export type { HoldfastPluginOptions } from '../../vite/src/index.ts';
// A named import that was compiled to `require` looks for it here.
Object.assign(holdfast, { holdfast });

export { holdfast, holdfast as default, holdfast as 'module.exports' };
