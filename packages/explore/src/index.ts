export { explore } from './explore.ts';
export { replay } from './replay.ts';
export type { Call, ExploreOptions, ExploreResult } from './types.ts';
