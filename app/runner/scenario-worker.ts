import { expose } from 'comlink';
import { enableChecks } from 'holdfast';
import {
  hub,
  liveSubjects,
  removeSubject,
  type HoldfastEvent,
  type SourceLocation,
} from '../../packages/core/src/index.ts';
import { startTracing } from '../../packages/diagnostics/src/index.ts';
import { createLocalInspector } from '../../packages/feed/src/index.ts';
import { captureConsole, reportError } from './capture-console.ts';
import { compile, traced } from './compile.ts';
import { CONTROL_FILE, SCENARIO_FILE } from './messages.ts';
import { flush, forwardEvents, send } from './outbox.ts';

const MAX_KEPT_SUBJECTS = 1000;

/** Once a module has run, what it made may be collected. The panel should go on showing it. */
const kept = new Set<unknown>();
let scope: object = {};

const isUsers = ({ file }: SourceLocation): boolean =>
  file === SCENARIO_FILE || file.startsWith(CONTROL_FILE);

function prepare(event: HoldfastEvent): HoldfastEvent {
  if (event.type === 'subject' && kept.size < MAX_KEPT_SUBJECTS)
    kept.add(hub.subjects.get(event.subjectId)?.deref());
  if (event.type !== 'violation') return event;
  // Here lodash is part of the worker's bundle, so core cannot tell its frames from the user's.
  const { violation } = event;
  const stack = violation.stack?.filter(isUsers);
  const location = [violation.location, stack?.[0], violation.ruleLocation].find(
    (place) => place && isUsers(place),
  );
  return { ...event, violation: { ...violation, stack, location } };
}

const api = {
  inspector: createLocalInspector(),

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
      // Indirect eval, because `new Function` would shift the lines.
      const code = traced(`async ({ ${parameters.join(', ')} }) => { return ${expression}\n}`, file);
      const action = (0, eval)(`${code}\n//# sourceURL=${file}`) as (given: object) => Promise<unknown>;
      const value = await action(names);
      return { value: wantsValue ? structuredClone(value) : undefined };
    } catch (error) {
      reportError(error);
      return { failed: true };
    } finally {
      flush();
    }
  },

  /** Takes every object off the panel, and gives their ids. */
  forgetSubjects(): string[] {
    const ids = liveSubjects().map(({ id }) => id);
    ids.forEach(removeSubject);
    kept.clear();
    return ids;
  },
};

export type ScenarioApi = typeof api;

// The built playground is a production build.
enableChecks();
startTracing();
captureConsole();
forwardEvents(prepare);
expose(api);
