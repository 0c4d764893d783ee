export { checkAll, configure, onViolation, raw, ViolationError } from '../../core/src/index.ts';
export type {
  Configuration,
  ObjectGraph,
  Preview,
  SourceLocation,
  Violation,
  ViolationKind,
  Write,
} from '../../core/src/index.ts';
export {
  assert,
  contract,
  each,
  enableChecks,
  ObjectDiagnostics,
  track,
  watch,
  watchStore,
} from '../../diagnostics/src/index.ts';
export type { ContractSpec, Invariant, StoreOptions, WatchOptions } from '../../diagnostics/src/index.ts';
export { createIs, is } from '../../is/src/index.ts';
export type { Check, CheckDescription, CheckLike, Infer, Is, IsConfig } from '../../is/src/index.ts';
export type { Reference, References } from '../../references/src/index.ts';
