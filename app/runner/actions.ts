import { cutCodeFrame } from '../../packages/feed/src/index.ts';
import { emptyFeed, useApp } from '../state.ts';
import { linkTo, type Link } from './link.ts';
import { CONTROL_FILE, SCENARIO_FILE, type ConsoleLine } from './messages.ts';
import type { ScenarioApi } from './scenario-worker.ts';
import { watchdog } from './watchdog.ts';

const MAX_CONSOLE_LINES = 1100;

interface Run {
  link: Link<ScenarioApi>;
  /** The text of the scenario and of each snippet, by file name. */
  files: Map<string, string>;
  busy: number;
  onProgress?: (progress: never) => void;
}

let current: Run | undefined;
let unshown: ConsoleLine[] = [];

function addLine(line: ConsoleLine): void {
  if (unshown.push(line) > 1) return;
  queueMicrotask(() =>
    useApp.setState(({ lines }) => ({ lines: [...lines, ...unshown.splice(0)].slice(-MAX_CONSOLE_LINES) })),
  );
}

export function discardRun(): void {
  current?.link.stop();
  current = undefined;
  unshown = [];
  useApp.setState(({ runNumber }) => ({
    runNumber: runNumber + 1,
    status: 'idle',
    alive: false,
    lines: [],
    ranCode: undefined,
    feed: emptyFeed(),
  }));
}

/** Runs the editor's code in a new worker. */
export async function run(): Promise<void> {
  discardRun();
  const { code } = useApp.getState();
  const worker = new Worker(new URL('./scenario-worker.ts', import.meta.url), { type: 'module' });
  const onSearchStep = watchdog((text) => {
    if (current !== started || !useApp.getState().alive) return;
    addLine({ level: 'error', text });
    stop();
  });
  const link = linkTo<ScenarioApi>(worker, (message) => {
    if (message.type === 'console') addLine(message);
    else if (message.type === 'search') onSearchStep(message);
    else started.onProgress?.(message.progress as never);
  });
  const started: Run = (current = { link, files: new Map([[SCENARIO_FILE, code]]), busy: 0 });
  useApp.setState({
    status: 'running',
    alive: true,
    ranCode: code,
    feed: {
      log: link.log,
      inspector: link.inspector,
      codeFrame(location) {
        const text = started.files.get(location.file);
        return Promise.resolve(text === undefined ? undefined : cutCodeFrame(text, location));
      },
    },
  });
  const finished = await link.unlessStopped(link.api.run(code));
  // A check that holds sends no event, so the panel is told to count again.
  link.log.add({ type: 'subject', subjectId: '' });
  if (current === started)
    useApp.setState(
      finished === undefined ? { status: 'stopped', alive: false } : { status: finished ? 'done' : 'failed' },
    );
}

export function stop(): void {
  current?.link.stop();
  useApp.setState({ status: 'stopped', alive: false });
}

interface EvaluateOptions {
  /** Gives the expression's value, which must be plain data, and leaves it out of the console. */
  wantsValue?: boolean;
  /** First takes the objects so far off the panel. */
  afresh?: boolean;
  onProgress?: (progress: never) => void;
}

/** Runs an expression on the live objects of the current run. Its errors go to the console. */
export async function evaluate<T>(
  expression: string,
  { wantsValue = false, afresh, onProgress }: EvaluateOptions = {},
): Promise<T | undefined> {
  const active = current;
  if (!active || !useApp.getState().alive) return undefined;
  const { api, unlessStopped } = active.link;
  const file = `${CONTROL_FILE}${active.files.size}`;
  active.files.set(file, expression);
  active.onProgress = onProgress ?? active.onProgress;
  active.busy++;
  if (!wantsValue) addLine({ level: 'input', text: expression });
  useApp.setState({ status: 'running' });
  if (afresh) await unlessStopped(api.retireSubjects());
  const outcome = await unlessStopped(api.evaluate(expression, file, wantsValue));
  if (outcome && !--active.busy && current === active) useApp.setState({ status: 'done' });
  return outcome?.value as T | undefined;
}
