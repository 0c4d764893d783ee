export { contractOf, refuserOf } from './contract-registry.ts';
export {
  assert,
  contract,
  each,
  enableChecks,
  ObjectDiagnostics,
  storeChecker,
  track,
  watch,
  watchStore,
} from './gate.ts';
export type { ContractSpec, Invariant, WatchOptions } from './types.ts';
