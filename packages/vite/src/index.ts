export { holdfast, type HoldfastPluginOptions } from './plugin.ts';
