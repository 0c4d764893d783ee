import { enableChecks } from 'holdfast';
import {
  fileNames,
  hub,
  liveSubjects,
  retireSubject,
  type HoldfastEvent,
  record,
} from '../../packages/core/src/index.ts';
import { startTracing } from '../../packages/diagnostics/src/index.ts';
import { captureConsole, reportError } from './capture-console.ts';
import { compile, moduleNames, tracedModule } from './compile.ts';
import { flush, send, serve } from './outbox.ts';

const MAX_KEPT_SUBJECTS = 1000;

/** Once a module has run, what it made may be collected. The panel should go on showing it. */
const kept = new Set<unknown>();
let scope: object = {};

function keep(event: HoldfastEvent): void {
  if (event.type === 'subject' && kept.size < MAX_KEPT_SUBJECTS)
    kept.add(hub.subjects.get(event.subjectId)?.deref());
}

const api = {
  /** Runs the scenario, and says whether it reached its end. */
  async run(code: string): Promise<boolean> {
    try {
      scope = (await import(/* @vite-ignore */ await compile(code))) as object;
      return true;
    } catch (error) {
      reportError(error);
      return false;
    } finally {
      flush();
    }
  },

  /** Runs an expression among the scenario's exports. It may call `report` with its progress. */
  async evaluate(
    expression: string,
    file: string,
    wantsValue: boolean,
  ): Promise<{ value?: unknown; failed?: boolean }> {
    const names = { ...scope, report: (progress: unknown) => send({ type: 'progress', progress }) };
    const parameters = Object.keys(names).filter((name) => name !== 'default' && /^[\w$]+$/.test(name));
    try {
      const code = `export default async ({ ${parameters.join(', ')} }) => { return ${expression}\n}`;
      const module = (await import(/* @vite-ignore */ tracedModule(code, file))) as {
        default(given: object): Promise<unknown>;
      };
      const value = await module.default(names);
      return { value: wantsValue ? structuredClone(value) : undefined };
    } catch (error) {
      reportError(error);
      return { failed: true };
    } finally {
      flush();
    }
  },

  /** Takes every object off the panel. */
  retireSubjects(): void {
    for (const { id } of liveSubjects()) retireSubject(id);
    kept.clear();
  },
};

export type ScenarioApi = typeof api;

// The built playground is a production build.
enableChecks();
startTracing();
captureConsole();
// Here lodash is part of the worker's bundle, so core could not tell its frames from the user's.
fileNames.of = (file) => moduleNames.get(file);
record(keep);
serve(api);
