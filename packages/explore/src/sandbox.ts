import type { AsyncLocalStorage } from 'node:async_hooks';
import { nodeModule, hub, type Violation } from '../../core/src/index.ts';

let storage: AsyncLocalStorage<Violation[]> | undefined;
let queue: Promise<unknown> = Promise.resolve();

function nodeStorage(): AsyncLocalStorage<Violation[]> | undefined {
  const hooks = nodeModule('node:async_hooks');
  return (storage ??= hooks && new hooks.AsyncLocalStorage<Violation[]>());
}

/** Runs a trial whose violations go to its own list, and not to the panel, the console or a test fixture. */
export function inSandbox<T>(trial: () => Promise<T>, violations: Violation[]): Promise<T> {
  const context = nodeStorage();
  if (context) {
    hub.trial = () => context.getStore();
    return context.run(violations, trial);
  }
  // A browser cannot tell whose continuation is running, so trials take turns and claim all that happens meanwhile.
  const done = queue.then(async () => {
    hub.trial = () => violations;
    try {
      return await trial();
    } finally {
      hub.trial = undefined;
    }
  });
  queue = done.catch(() => {});
  return done;
}
