// Apart from gate.ts, so that a page's bundle does without what only a worker needs.
import { standInForProcess } from '../../core/src/index.ts';
import { servePanels } from '../../feed/src/remote/index.ts';

const removeStandIn = standInForProcess();
let serve = process.env.NODE_ENV === 'production' ? undefined : servePanels;
removeStandIn();

export function setServe(given: typeof serve): void {
  serve = given;
}

/**
 * Call it in a web worker to show its failures, objects, graph and queries in the panel. Returns how to stop. In
 * production it does nothing.
 */
export function forwardToPanel(): () => void {
  return serve?.() ?? (() => {});
}
