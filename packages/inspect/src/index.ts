export { audit, auditModel, type AuditOptions } from './audit.ts';
export { inspect, type Inspection, type InspectOptions } from './inspect.ts';
export { isBroken } from './key-check.ts';
export { checkFileSize, openFile } from './open-file.ts';
export { likelyReferences, readModel, type Scope } from './read-model.ts';
export type { AuditSummary } from './summary.ts';
export type { TableReference } from './references/types.ts';
