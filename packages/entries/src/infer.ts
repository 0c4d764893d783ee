export { inferReferences } from '../../references/src/index.ts';
