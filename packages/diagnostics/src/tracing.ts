import { watchConstructed } from './seeing/in-place/index.ts';
import { traceWrites } from './seeing/traced/index.ts';

/** Lets traced code report its writes, and the instances that it makes. In production it does nothing. */
export const startTracing = (): void => traceWrites(watchConstructed);
