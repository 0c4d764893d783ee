export type { SqlJsOptions } from './connection.ts';
export { headerProblem } from './file-header.ts';
export { exportDatabase, sqljs } from './sqljs.ts';
