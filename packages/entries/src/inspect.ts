export { audit, inspect } from '../../inspect/src/index.ts';
export type { AuditOptions, AuditSummary, Inspection, InspectOptions } from '../../inspect/src/index.ts';
