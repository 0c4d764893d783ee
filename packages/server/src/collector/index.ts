export { LOOPBACK, RUN_VARIABLE, type RunSettings } from '../address.ts';
export { makeSpoolFolder } from '../spool.ts';
export type { Collection } from './collection.ts';
export { startCollector, type Collector } from './collector.ts';
export { FailurePrinter } from './failure-printer.ts';
