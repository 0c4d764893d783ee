import { inSandbox } from './sandbox.ts';
import { attempt, brokenRule, createSubject } from './trial.ts';

/**
 * Runs steps on a fresh object as `explore` does: a call that the object refuses is skipped, and a broken rule or
 * any other error rejects. Generated tests call it.
 */
export function replay<T extends object>(
  create: () => T | Promise<T>,
  steps: readonly ((subject: T) => unknown)[],
  { assertsAreBugs = false }: { assertsAreBugs?: boolean } = {},
): Promise<void> {
  return inSandbox(async (violations) => {
    const subject = await createSubject(create);
    let outcome = brokenRule(violations);
    for (const step of steps) {
      if (outcome?.kind === 'finding') break;
      let method: string | undefined;
      // Notes which method the step calls, to tell its own refusals from those of what it calls in turn.
      const spy = new Proxy({} as T, {
        get(_, key: string): unknown {
          const value = subject[key];
          if (typeof value !== 'function') return value;
          method = key;
          return value.bind(subject);
        },
        set: (_, key, value) => Reflect.set(subject, key, value),
        deleteProperty: (_, key) => Reflect.deleteProperty(subject, key),
      });
      outcome = await attempt(
        subject,
        () => step(spy),
        () => method,
        violations,
        assertsAreBugs,
      );
    }
    if (outcome?.kind === 'finding') throw outcome.error;
  });
}
