import type { Knex } from 'knex';
import {
  addSubject,
  checkOptions,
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
  Findings,
  observe,
  recheckAfterCommits,
  type DatabaseModel,
} from '../../database/src/index.ts';
import { findBrokenReferences, requireKnex, type AuditOptions } from './audit.ts';
import { readModel } from './read-model.ts';

/** Options of `inspect`. */
export interface InspectOptions extends AuditOptions {
  /** The name in the panel. Default `'database'`. */
  name?: string;
  /** Whether to audit at once. Default: yes if anyone is listening. Later commits are audited either way. */
  audit?: boolean;
}

/** A database that the panel shows. */
export interface Inspection {
  /** Audits now, reports what is new or repaired, and gives the violations that stand. */
  refresh(): Promise<Violation[]>;
  /** Takes the database off the panel. */
  stop(): void;
}

/** Shows a database in the panel: its graph, its queries, and its broken references, rechecked after each commit. */
export function inspect(knex: Knex, options: InspectOptions = {}): Inspection {
  requireKnex('inspect', knex);
  checkOptions('inspect', options, ['name', 'audit', 'onProgress']);
  const observer = observe(knex);
  let model: Promise<DatabaseModel> | undefined;
  const forgetModel = (): void => (model = undefined);
  const loadModel = (): Promise<DatabaseModel> =>
    (model ??= readModel(knex).catch((error: unknown) => {
      forgetModel();
      throw error;
    }));
  const subject: DatabaseSubject = {
    kind: 'database',
    id: nextId(),
    connectionId: observer.id,
    name: options.name ?? 'database',
    reader: createReader(knex, loadModel),
    origin: whereabouts(framesOf(trace(inspect, 4))).stack,
  };
  const findings = new Findings(subject.name, subject.id);

  function refresh(): Promise<Violation[]> {
    // Another connection may have changed the tables, and only a commit on this one is seen.
    forgetModel();
    publish({ type: 'subject', subjectId: subject.id });
    return findings.check(async () => findBrokenReferences(knex, await loadModel(), options));
  }

  observer.subjects.add(subject);
  observer.commitListeners.add(forgetModel);
  const stopRechecking = recheckAfterCommits(knex, refresh);
  addSubject(subject);
  if (options.audit ?? hub.listeners.length) {
    refresh().catch((error: Error) =>
      publish({ type: 'notice', message: `The database could not be checked: ${error.message}` }),
    );
  }
  return {
    refresh,
    stop() {
      stopRechecking();
      observer.commitListeners.delete(forgetModel);
      observer.subjects.delete(subject);
      removeSubject(subject.id);
    },
  };
}
