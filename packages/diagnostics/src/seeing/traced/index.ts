// Sees writes through hooks that the transform has put into the user's source.
import { isDevelopment, type Trace } from '../../../../core/src/index.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { context, type Tracer } from '../../rules/context.ts';
import { catchUpAll, liveWatchers } from './catch-up.ts';
import { declareHooks, installHooks } from './copies.ts';
import { createHooks, flush } from './hooks.ts';
import { handoverOf, rootsOf, subscribe, subscribeToState, subscriptions } from './subscriptions.ts';

function createTracer(hooks: ReturnType<typeof createHooks>): Tracer {
  const install = (): void => installHooks(hooks, context.recording);
  return {
    subscribe,
    flush,
    rootsOf,
    handoverOf,

    rescan(watcher: Watcher) {
      install();
      flush();
      const { examined } = context;
      context.examined = watcher;
      subscribeToState(watcher);
      context.examined = examined;
    },

    alias(standIn, original) {
      const present = subscriptions.get(original);
      if (present) subscriptions.set(standIn, present);
    },

    recordingChanged() {
      install();
      if (!context.recording.paused) catchUpAll();
    },
  };
}

/**
 * Lets traced code report its writes, for the objects that are watched already too, and the objects that it makes to
 * `onConstructed`. In production it does nothing.
 */
export function traceWrites(onConstructed: (instance: object, at: () => Trace) => void): void {
  if (context.tracer || !isDevelopment()) return;
  declareHooks();
  context.tracer = createTracer(createHooks(onConstructed));
  for (const watcher of liveWatchers()) watcher.rescan();
}
