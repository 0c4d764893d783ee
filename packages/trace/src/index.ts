export { traceFile } from './trace-file.ts';
export { RUNTIME, traceSource } from './transform.ts';
