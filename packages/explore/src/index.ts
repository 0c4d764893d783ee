export { explore, exploreModule } from './explore.ts';
export { replay } from './replay.ts';
export type { Call, ExploreOptions, ExploreResult, ReplayOptions } from './types.ts';
