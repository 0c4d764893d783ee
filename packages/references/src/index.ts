export { comparingFollower, type Follower, type ItemListener } from './changes.ts';
export { ReferenceChecker } from './checker.ts';
export { declarationsOf, type Declaration } from './declaration.ts';
export { referenceGraph, type ReferenceGraph } from './graph.ts';
export { guessReferences, inferReferences, type Guess } from './infer/in-state.ts';
export { isOwnId, nameMatch, typeMatch, wordsOf } from './infer/names.ts';
export { best, isDistinctive, score, type Evidence, type Verdict } from './infer/score.ts';
export { mismatchOf } from './paths.ts';
export type { Reference, References } from './types.ts';
