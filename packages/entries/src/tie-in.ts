import { tieIn } from '../../tie-in/src/index.ts';

export type {
  Component,
  Filters,
  Instance,
  LinkRow,
  RecordNode,
  Rels,
  Rule,
  TieIn,
  TieInOptions,
} from '../../tie-in/src/index.ts';
// A named import that was compiled to `require` looks for it here.
Object.assign(tieIn, { tieIn });

export { tieIn, tieIn as default, tieIn as 'module.exports' };
