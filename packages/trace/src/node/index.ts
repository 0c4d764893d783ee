export { loader } from './loader.ts';
export { isOwnFile } from './node-file.ts';
export { registerTracing } from './register.ts';
