/** What is running right now. */
export const context = {
  /** Above 0 inside an invariant or a condition, which then reports a failed `assert` as its own failure. */
  ruleDepth: 0,
  /** Set while `each` must check every item. */
  rescan: false,
  /** Set by `each`, so that a rule learns that it is incremental. */
  sawEach: false,
};

let turn = 0;
let turnEnds = false;

/** A number that stays the same until the running code gives way to the next microtask. */
export function currentTurn(): number {
  if (!turnEnds) void Promise.resolve().then(() => ((turnEnds = false), turn++));
  turnEnds = true;
  return turn;
}
