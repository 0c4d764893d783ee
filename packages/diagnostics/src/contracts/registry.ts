import type { CheckLike } from '../../../is/src/index.ts';

/** The argument checks of each function that `contract` made. */
export const contractOf = /* @__PURE__ */ new WeakMap<object, { args?: readonly CheckLike[] }>();

/** For a violation of a contract's `args` or `requires`, the function that refused the call. */
export const refuserOf = /* @__PURE__ */ new WeakMap<object, object>();
