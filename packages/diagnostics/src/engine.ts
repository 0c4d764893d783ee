import { failAssertion } from './rules/assertion.ts';
import { contract } from './contracts/contract.ts';
import { each, track } from './incremental/each.ts';
import { StoreChecker } from './seeing/stores/checker.ts';
import { watchStore } from './seeing/stores/watch-store.ts';
import { addDiagnostics, watch } from './watch.ts';

/** Everything that a production build leaves out. Only `gate.ts` and `enable.ts` may import it. */
export const engine = {
  failAssertion,
  watch,
  addDiagnostics,
  contract,
  track,
  each,
  watchStore,
  StoreChecker,
};
