export { explore, replay } from '../../explore/src/index.ts';
export type { Call, ExploreOptions, ExploreResult } from '../../explore/src/index.ts';
