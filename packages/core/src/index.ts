export { checkBudget, checkMode, checkOptions, configure, type Configuration } from './config.ts';
export type { Activity, Change, HoldfastEvent, Query } from './events.ts';
export { explain, factsOf, locationText, previewText, printable } from './explain.ts';
export { recordNodeId } from './graph.ts';
export type {
  Direction,
  GraphEdge,
  GraphNode,
  GraphReader,
  GraphSchema,
  LinkQuery,
  ObjectGraph,
} from './graph.ts';
export { countPass, hub, isDevelopment, isHeard, nextId, type Mode } from './hub.ts';
export {
  fileNames,
  framesOf,
  invoke,
  isInstalled,
  isOnStack,
  keepingFrame,
  locate,
  stackOf,
  trace,
  whereabouts,
  type AnyFunction,
  type Frame,
  type Trace,
} from './location.ts';
export { getKnown, isObject, raw, setKnown } from './originals.ts';
export { classNameOf, dataAt, findDescriptor, isPromise, tagOf } from './reflection.ts';
export { messageOf, pathStep, preview, print, REPLAY_LIMITS } from './print.ts';
export {
  CHANGING_METHODS,
  isTraced,
  markInsertion,
  REACTIVE_LIBRARIES,
  sourceAsWritten,
  TRACE_HOOKS,
} from './traced-code.ts';
export { standInForProcess } from './process-stand-in.ts';
export { after, nodeModule, pause } from './host.ts';
export { entryOf } from './maps.ts';
export { isSecret, MASK } from './secrets.ts';
export { announce, createViolation, notice, onViolation, publish, record, repeat } from './stream.ts';
export {
  addSubject,
  checkAll,
  checkObjects,
  liveSubjects,
  removeSubject,
  retireSubject,
} from './subjects.ts';
export type {
  DatabaseSubject,
  FullCheckReason,
  ObjectSubject,
  RuleStatus,
  Subject,
} from './subject-types.ts';
export { attachViolation, LISTED_CAUSES, ViolationError } from './violation.ts';
export type {
  Operation,
  Preview,
  ServerRequest,
  SourceLocation,
  Statement,
  Violation,
  ViolationFacts,
  ViolationKind,
  Write,
} from './violation.ts';
