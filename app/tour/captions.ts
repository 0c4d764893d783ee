/** The words of the tour. The Playwright walkthroughs show the same ones, and assert what each says. */
export const CAPTIONS = {
  leak: 'The organizer’s getSites() leaks its private Map. A caller writes through it, and Holdfast names that line.',
  leakObject:
    'Objects shows which invariant is broken, the private state, and every call and write that led here.',
  cure: 'The cure is to return copies. The same code runs again, and every invariant holds.',
  whoMethod:
    'withdraw() broke its own account. The call is blamed, and the one write that the rule depends on is shown on its line.',
  whoKept:
    'The caller kept an item that it gave to the cart, and changed it. That line is named, with the call that handed it in.',
  whoStore:
    'A sort() changed a store’s state in place. With immutable: true, that is caught with no rule written.',
  store:
    'This store has no rule. The panel infers that pinned holds ids of tasks, and marks the pin of a deleted task as suspect.',
  storeRule:
    'One line makes the guess a rule. Now the action that broke it is named, and the graph shows what is missing.',
  badArgument:
    'A string was passed for a Date. The failure says which argument, what was expected and what came.',
  forum:
    'tie-in runs on SQLite in the browser. Users, topics and posts are joined by typed links, drawn as a graph.',
  forumPost:
    'A new post joins the graph as soon as it is committed, and the other cards stay where they are.',
  forumQueries: 'Queries lists the SQL behind each tie-in call, with its rows and time.',
  forumDangling:
    'A row deleted behind tie-in’s back leaves dangling links. They are reported at once, and drawn to a ghost.',
  database: 'Any SQLite file opens in the same graph, read from its foreign keys.',
  databaseAudit: 'The audit lists each broken reference with its table, row, column and missing value.',
  badge: 'In your own app, one line adds this badge to the corner. It counts failures as they happen.',
  docked: 'The badge opens the same panel, with the failures from before it was opened.',
};
