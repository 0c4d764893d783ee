export { exportDatabase, sqljs, type SqlJsOptions } from '../../sqljs/src/index.ts';
