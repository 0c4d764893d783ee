import { failAssertion } from './assertion.ts';
import { contract } from './contract.ts';
import { each, track } from './each.ts';
import { createStoreChecker, watchStore } from './store.ts';
import { addDiagnostics, watch } from './watch.ts';

/** Everything that a production build leaves out. Only `gate.ts` may import it. */
export const engine = {
  failAssertion,
  watch,
  addDiagnostics,
  contract,
  track,
  each,
  watchStore,
  createStoreChecker,
};
