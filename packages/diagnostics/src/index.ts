export { contractOf, refuserOf } from './contracts/registry.ts';
export { enableChecks } from './enable.ts';
export { assert, contract, each, ObjectDiagnostics, storeChecker, track, watch, watchStore } from './gate.ts';
export { reduxEnhancer, zustandMiddleware } from './stores/index.ts';
export { startTracing } from './tracing.ts';
export type { ContractSpec, Invariant, StoreOptions, WatchOptions } from './types.ts';
export { recoverFromInterrupt } from './rules/context.ts';
export { isWatched } from './watch.ts';
