/** What is running right now. */
export const context = {
  /** Above 0 inside an invariant or a condition, which then reports a failed `assert` as its own failure. */
  ruleDepth: 0,
  /** Set while `each` must check every item. */
  rescan: false,
  /** Set by `each`, so that a rule learns that it is incremental. */
  sawEach: false,
};
