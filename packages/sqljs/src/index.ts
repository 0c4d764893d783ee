export { loadEngine, type Connection, type SqlJsOptions } from './connection.ts';
export { changeStamp, inTransaction } from './execute.ts';
export { readRow } from './values.ts';
export { headerProblem } from './file-header.ts';
export { exportDatabase, sqljs } from './sqljs.ts';
