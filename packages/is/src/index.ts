export { requireCheck } from './check.ts';
export { createIs, is, type Is } from './create-is.ts';
export { expectation } from './expectation.ts';
export { describeFailure } from './failure.ts';
export { descriptionOf, passes } from './run.ts';
export type { Bounds, Check, CheckDescription, CheckLike, Infer } from './types.ts';
export type { IsConfig } from './valid.ts';
