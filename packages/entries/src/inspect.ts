export { audit, inspect } from '../../inspect/src/index.ts';
export type { AuditOptions, Inspection, InspectOptions } from '../../inspect/src/index.ts';
