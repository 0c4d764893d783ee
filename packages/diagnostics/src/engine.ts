import { failAssertion, passAssertion } from './rules/assertion.ts';
import { contract } from './contracts/contract.ts';
import { each, track } from './incremental/each.ts';
import { StoreChecker } from './stores/checker.ts';
import { watchStore } from './stores/watch-store.ts';
import { addDiagnostics, watch } from './watch.ts';

/** Everything that a production build leaves out. Only `gate.ts` and `enable.ts` may import it. */
export const engine = {
  failAssertion,
  passAssertion,
  watch,
  addDiagnostics,
  contract,
  track,
  each,
  watchStore,
  StoreChecker,
};
