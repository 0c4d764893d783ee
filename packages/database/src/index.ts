export { createKnex, loadSqlJs, SqliteClient } from '#platform';
export { hiddenRows, isUnreachable, MAX_FINDINGS, runCheck, runEach } from './checks/check.ts';
export type { Check, Finding, Outcome } from './checks/check.ts';
export { brokenLink, endCheckId, endId, linkCheck, linkChecks, linkReading } from './checks/link-checks.ts';
export { linksWhere, recordId } from './checks/link-checks.ts';
export { LiveChecks } from './checks/live-checks.ts';
export { Pace } from './checks/pace.ts';
export { scan, scanParts, slicesOf, type Scan } from './checks/scan.ts';
export { Touched } from './checks/touched.ts';
export { fromStoredDate, toUtcText } from './dates.ts';
export { dialectOf, type Dialect, type IdKind, type KnexQuery } from './dialects/index.ts';
export { labelOf, missingParentId } from './graph/edge-sets.ts';
export { columnsOf, contains, readNodes } from './graph/read-nodes.ts';
export { reveal } from './graph/secret-keys.ts';
export { createReader } from './graph/reader.ts';
export { clientOf, isKnex, storedName, withoutPostProcessing } from './knex-client.ts';
export { byId, endText, hasType, LINK_COLUMNS, LINK_ROW, linkId, linkSource } from './links.ts';
export {
  linkText,
  otherSide,
  recordOf,
  recordText,
  SIDES,
  toLink,
  type Link,
  type LinkEnds,
} from './links.ts';
export { indexedSides } from './link-indexes.ts';
export { idKindOf } from './model.ts';
export type { DatabaseModel, ForeignKey, LinkTable, Side, TableModel } from './model.ts';
export { isRecorded } from './observing/allowance.ts';
export { observe } from './observing/observe.ts';
export { markQuery, QUIET, type Call } from './observing/query-label.ts';
export { shownSql } from './observing/shown-query.ts';
export type { Write } from './observing/transaction-log.ts';
export { cellText, hasReference, keyIn, keyText, refersTo } from './row-keys.ts';
export { bindsBigInt, exactRows, mayBeRounded, select, toRaw } from './select.ts';
export { ALWAYS, columnOf, COUNT, ident, join, limit, sql, trusted, type Sql } from './sql.ts';
