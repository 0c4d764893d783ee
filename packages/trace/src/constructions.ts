// `new`, so that an instance of a watched class is checked from the moment that its constructor returns.
import { TRACE_HOOKS as HOOKS } from '../../core/src/index.ts';
import { ON_OR_PAUSED, rootOf, type Site } from './site.ts';

export function traceConstruction(site: Site): void {
  const { node, scope, fixed, order } = site.candidate;
  const root = rootOf(node.callee);
  // A global is the platform's class, and bundlers look for `new Worker(new URL(…))` as it is written.
  if (fixed || (root.type === 'Identifier' && !scope.find(root.name))) return;
  // The hook returns the instance, so no variable is needed that would keep it alive.
  const hook = `(${ON_OR_PAUSED}${HOOKS}.made||(x=>x))(`;
  site.file.edits.wrap(node, order, hook, `,${site.describe(undefined)})`);
}
