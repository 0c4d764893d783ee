export { explore, replay } from '../../explore/src/index.ts';
export type { Call, ExploreOptions, ExploreResult, ReplayOptions } from '../../explore/src/index.ts';
