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
import {
  createReader,
  LiveChecks,
  observe,
  type Check,
  type Outcome,
  type Write,
} from '../../database/src/index.ts';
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
  const loadCatalog = (): NonNullable<typeof catalog> =>
    (catalog ??= readModel(knex, options).then(
      (model) => ({ model, checks: checksOf(knex, model) }),
      (error: unknown) => {
        catalog = undefined;
        throw error;
      },
    ));
  const subject: DatabaseSubject = {
    kind: 'database',
    id: nextId(),
    connectionId: observer.id,
    name: options.name ?? 'database',
    reader: createReader(knex, async () => (await loadCatalog()).model),
    origin: whereabouts(framesOf(trace(inspect, 4))).stack,
  };
  let isStarted = options.audit !== false;
  let model: InspectedModel;
  const live = new LiveChecks(knex, {
    subject: subject.name,
    subjectId: subject.id,
    isWanted: () => isStarted,
    onProgress: options.onProgress,
    async checks() {
      const loaded = await loadCatalog();
      model = loaded.model;
      return loaded.checks;
    },
  });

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
    const outcomes: [Check, Outcome][] = [];
    let checked: InspectedModel | undefined;
    const violations = await live.checkAll((check, outcome) => {
      checked = model;
      outcomes.push([check, outcome]);
    });
    options.onSummary?.(await summarize(knex, checked ?? model, outcomes));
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
