export { hasImportedLibraries, RUNTIME, withImports } from './imports.ts';
export { isWebKit } from './tail-calls.ts';
export { traceFile } from './trace-file.ts';
export { traceSource } from './transform.ts';
