export { contractOf, refuserOf } from './contracts/registry.ts';
export { enableChecks } from './enable.ts';
export { assert, contract, each, ObjectDiagnostics, storeChecker, track, watch, watchStore } from './gate.ts';
export { reduxEnhancer, zustandMiddleware } from './seeing/stores/index.ts';
export { startTracing } from './seeing/traced/index.ts';
export type { ContractSpec, Invariant, StoreOptions, WatchOptions } from './types.ts';
export { isWatched, recoverFromInterrupt } from './watch.ts';
