// Sees writes through hooks that the transform has put into the user's source.
import { isDevelopment, liveSubjects } from '../../../../core/src/index.ts';
import { tracing, Watcher, type Tracer } from '../../evidence/watcher.ts';
import { context } from '../../rules/context.ts';
import type { Judge } from '../../rules/judge.ts';
import { attend, claims, handoverOf, rootsOf } from './attention.ts';
import { installHooks } from './copies.ts';
import { flush, hooks } from './hooks.ts';

const tracer: Tracer = {
  attend,
  flush,
  rootsOf,
  handoverOf,

  survey(watcher) {
    installHooks(hooks);
    flush();
    const { examined } = context;
    context.examined = watcher;
    // A new object's state is new to it, so it need not be gone through twice.
    const again =
      watcher.judge.rules.some(({ runs }) => runs) || watcher.judge.operations
        ? new Set<object>()
        : undefined;
    for (const [, root] of watcher.roots()) attend(watcher, root, undefined, again);
    context.examined = examined;
  },

  alias(standIn, original) {
    const present = claims.get(original);
    if (present) claims.set(standIn, present);
  },
};

/** Lets traced code report its writes, for the objects that are watched already too. In production it does nothing. */
export function startTracing(): void {
  if (tracing.tracer || !isDevelopment()) return;
  tracing.tracer = tracer;
  for (const subject of liveSubjects()) {
    const { investigator } = subject as Partial<Judge>;
    if (investigator instanceof Watcher) investigator.refresh();
  }
}
