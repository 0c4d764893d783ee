export { isWebKit } from './tail-calls.ts';
export { traceFile } from './trace-file.ts';
export { RUNTIME, traceSource } from './transform.ts';
