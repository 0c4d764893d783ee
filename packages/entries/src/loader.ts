import { loader } from '../../trace/src/node/index.ts';

export { loader as default, loader as 'module.exports' };
