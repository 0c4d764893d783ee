import argumentsCode from './code/arguments.ts?raw';
import blankCode from './code/blank.ts?raw';
import exploreCode from './code/explore.ts?raw';
import forumCode from './code/forum.ts?raw';
import scaleCode from './code/scale.ts?raw';
import sitesCode from './code/sites.ts?raw';
import storeCode from './code/store.ts?raw';
import whoCode from './code/who.ts?raw';

export const PAGES = {
  sites: 'Sites',
  who: 'Who changed it?',
  store: 'Store',
  arguments: 'Arguments',
  forum: 'Forum',
  explore: 'Explore',
  scale: '10,000 sites',
  database: 'Database',
  blank: 'Blank',
};

export type PageId = keyof typeof PAGES;

/** The pages, by what a visitor has come to do. */
export const PAGE_GROUPS: Record<string, PageId[]> = {
  'Find the line at fault': ['sites', 'who', 'store', 'arguments'],
  'Check a database': ['forum', 'database'],
  'Put rules to the test': ['explore', 'scale'],
  'Try your own': ['blank'],
};

/** A one-click edit, which can be taken back. */
export interface Cure {
  label: string;
  undoLabel: string;
  sick: string;
  cured: string;
}

export interface Scenario {
  hint: string;
  code: string;
  cure?: Cure;
  /** The panel's first tab, if not the failures. */
  tab?: 'objects';
}

export const SCENARIOS: Record<Exclude<PageId, 'database'>, Scenario> = {
  sites: {
    hint: 'getSites() hands out its live Map, and a caller writes through it. See the panel name that very line, and mark the broken link on the chart.',
    code: sitesCode,
    cure: {
      label: 'Cure it: return copies',
      undoLabel: 'Bring the bug back',
      sick: 'getSites: () => sites,',
      cured: 'getSites: () => cloneDeep(sites),',
    },
  },
  who: {
    hint: 'Three writes that no proxy can see: in an object’s own method, through an argument that the caller kept, and in a store’s state. Tracing names the line of each.',
    code: whoCode,
  },
  store: {
    hint: 'A task is deleted, and stays pinned. No rule is written: the panel infers which ids point where, and marks the one that leads nowhere.',
    code: storeCode,
    tab: 'objects',
    cure: {
      label: 'Make it a rule',
      undoLabel: 'Take the rule out',
      sick: '// No rule here.',
      cured: "references: { 'pinned.*': 'tasks', 'tasks.*.ownerId': 'users' },\n      mode: 'report',",
    },
  },
  arguments: {
    hint: 'Each bad call is one failure. Pick one to see which argument it was, the path inside it, what was expected and what came.',
    code: argumentsCode,
  },
  forum: {
    hint: 'tie-in links any record to any other, here on SQLite in your browser. Follow the links in Graph, and the SQL behind each call in Queries.',
    code: forumCode,
  },
  explore: {
    hint: 'removeSite lacks a precondition. explore() tries call sequences until an invariant breaks, then shrinks them: look for the three calls that orphan a site.',
    code: exploreCode,
    cure: {
      label: 'Add the precondition',
      undoLabel: 'Take the precondition out',
      sick: '// Nothing here about its children.',
      cured: "'it has no children': (id) => !hasChildren(id),",
    },
  },
  scale: {
    hint: 'The same three invariants, checked after each of 10,000 adds. Watch the full rescan slow down as the state grows, while each() checks only what changed.',
    code: scaleCode,
  },
  blank: {
    hint: 'Your own code, in TypeScript or JavaScript. It can import or require holdfast, lodash and fast-check, and code for fn-arg-validator, object-diagnostics or tie-in runs as it is.',
    code: blankCode,
  },
};
