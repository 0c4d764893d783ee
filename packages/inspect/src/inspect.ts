import type { Knex } from 'knex';
import {
  addSubject,
  framesOf,
  trace,
  whereabouts,
  hub,
  nextId,
  publish,
  removeSubject,
  type DatabaseSubject,
  type Violation,
} from '../../core/src/index.ts';
import { createReader, LiveChecks, observe, type Check, type Write } from '../../database/src/index.ts';
import { checkArguments, type AuditOptions } from './audit.ts';
import { checksOf } from './model-checks.ts';
import { readModel, type InspectedModel } from './read-model.ts';
import { summarize } from './summary.ts';

/** Options of `inspect`. */
export interface InspectOptions extends AuditOptions {
  /** The name in the panel. Default `'database'`. */
  name?: string;
  /** Whether to audit at once. Default: yes if anyone is listening. Later commits are followed either way. */
  audit?: boolean;
}

/** A database that the panel shows. */
export interface Inspection {
  /** Audits now, reports what is new or repaired, and gives the violations that stand. */
  refresh(): Promise<Violation[]>;
  /** Takes the database off the panel. */
  stop(): void;
}

/** Shows a database in the panel: its graph, its queries, and its broken references, kept up to date with its commits. */
export function inspect(knex: Knex, options: InspectOptions = {}): Inspection {
  checkArguments('inspect', knex, options, ['name', 'audit']);
  const observer = observe(knex);
  let catalog: Promise<{ model: InspectedModel; checks: Check[] }> | undefined;
  /** The model that a list of checks came from, by its first check. */
  const models = new WeakMap<object, InspectedModel>();
  const loadCatalog = (): NonNullable<typeof catalog> =>
    (catalog ??= readModel(knex, options).then(
      (model) => {
        const checks = checksOf(knex, model);
        if (checks[0]) models.set(checks[0], model);
        return { model, checks };
      },
      (error: unknown) => {
        catalog = undefined;
        throw error;
      },
    ));
  const [id, name] = [nextId(), options.name ?? 'database'];
  let isStarted = options.audit !== false;
  const live = new LiveChecks(knex, {
    subject: name,
    subjectId: id,
    isWanted: () => isStarted,
    onProgress: options.onProgress,
    checks: async () => (await loadCatalog()).checks,
  });
  const subject: DatabaseSubject = {
    kind: 'database',
    id,
    connectionId: observer.id,
    name,
    reader: createReader(knex, async () => (await loadCatalog()).model),
    origin: whereabouts(framesOf(trace(inspect, 4))).stack,
    checks: live,
    refresh,
  };

  function forgetCatalog(): void {
    catalog = undefined;
    publish({ type: 'subject', subjectId: subject.id });
  }

  function onCommit(writes: readonly Write[]): void {
    isStarted = true;
    if (writes.some(({ changesSchema }) => changesSchema)) forgetCatalog();
  }

  async function refresh(): Promise<Violation[]> {
    // Another connection may have changed the tables, and only a commit on this one is seen.
    forgetCatalog();
    const { violations, outcomes } = await live.checkAll();
    options.onSummary?.(
      await summarize(knex, models.get(outcomes[0]?.[0] ?? {}) ?? (await loadCatalog()).model, outcomes),
    );
    return violations;
  }

  observer.subjects.add(subject);
  observer.commitListeners.add(onCommit);
  addSubject(subject);
  if (options.audit ?? hub.listeners.length) {
    refresh().catch((error: Error) =>
      publish({ type: 'notice', message: `The database could not be checked: ${error.message}` }),
    );
  }
  return {
    refresh,
    stop() {
      live.stop();
      observer.commitListeners.delete(onCommit);
      observer.subjects.delete(subject);
      removeSubject(subject.id);
    },
  };
}
