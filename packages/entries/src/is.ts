import { is } from '../../is/src/index.ts';

export type { Check, CheckLike, Infer, Is, IsConfig } from '../../is/src/index.ts';
export { is as default, is as 'module.exports' };
