import { failAssertion, passAssertion } from './rules/assertion.ts';
import { contract } from './contracts/contract.ts';
import { each, track } from './incremental/each.ts';
import { addReferences } from './incremental/reference-rules.ts';
import { referenceRules } from './seeing/options.ts';
import { StoreChecker } from './seeing/stores/checker.ts';
import { watchStore } from './seeing/stores/watch-store.ts';
import { addDiagnostics, watch } from './watch.ts';

/** Everything that a production build leaves out. Only `gate.ts` and `enable.ts` may import it. */
export const engine = /* @__PURE__ */ (() => {
  referenceRules.add = addReferences;
  return {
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
})();
