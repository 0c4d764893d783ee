export { audit, inspect } from '../../inspect/src/index.ts';
export type {
  AuditOptions,
  AuditSummary,
  Inspection,
  InspectOptions,
  TableReference,
} from '../../inspect/src/index.ts';
