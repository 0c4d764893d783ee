import {
  hub,
  liveSubjects,
  locationText,
  record,
  retireSubject,
  type HoldfastEvent,
  type SourceLocation,
} from '../../../core/src/index.ts';
import { mount, type PanelOptions } from '../../../panel/src/index.ts';
import { hearWorkers, locationsOf, type CodeFrame } from '../../../feed/src/index.ts';

/** The part of `import.meta.hot` that is used. */
interface Hot {
  send(event: string, data: unknown): void;
  on(event: string, listener: (data: never) => void): void;
}

const loadUi = () => import('../../../panel/src/views/index.ts');

const MAX_PRINTED = 200;
const ANSWER_TIMEOUT_MS = 3000;

function createLocator(hot: Hot): (location: SourceLocation) => Promise<CodeFrame | undefined> {
  const frames = new Map<string, Promise<CodeFrame | undefined>>();
  const waiting = new Map<number, (frame: CodeFrame | undefined) => void>();
  hot.on('holdfast:located', ({ id, frame }: { id: number; frame?: CodeFrame }) => waiting.get(id)?.(frame));
  return (location) => {
    const [key, id] = [locationText(location), frames.size];
    if (!frames.has(key)) {
      const answer = new Promise<CodeFrame | undefined>((resolve) => {
        waiting.set(id, resolve);
        setTimeout(resolve, ANSWER_TIMEOUT_MS);
        hot.send('holdfast:locate', { id, location });
      });
      frames.set(
        key,
        answer.finally(() => waiting.delete(id)),
      );
    }
    return frames.get(key)!;
  };
}

/** A module's path, and the time stamp that a hot update gives it. */
function versionOf({ file }: SourceLocation): [path: string, time: number] {
  return [file.split('?')[0]!, Number(/[?&]t=(\d+)/.exec(file)?.[1] ?? 0)];
}

/** A browser never frees a module that was replaced, nor what it made. So those objects are taken off the list. */
function retireReplaced(subjectId: string): void {
  const newest = new Map(hub.subjects.get(subjectId)?.deref()?.origin.map(versionOf));
  if (![...newest.values()].some(Boolean)) return;
  for (const { id, origin } of liveSubjects())
    if (origin.map(versionOf).some(([path, time]) => time < (newest.get(path) ?? 0))) retireSubject(id);
}

/** Mounts the panel in a page of `vite dev`. The plugin's virtual module calls it. */
export function connectToVite(
  hot: Hot | undefined,
  { base, ...options }: PanelOptions & { base: string },
  moduleUrl = location.href,
): void {
  if (!hot) return void mount(loadUi, options);
  const codeFrame = createLocator(hot);
  const printed = new Set<string>();
  let updated = false;

  async function open(location: SourceLocation): Promise<void> {
    const isServed = /^https?:/.test(location.file);
    const original = isServed ? (await codeFrame(location))?.location : location;
    // The page may come from a backend, and only its modules from Vite.
    const editor = new URL(`${base}__open-in-editor`, moduleUrl);
    if (original)
      await fetch(`${editor}?file=${encodeURIComponent(locationText(original))}`, { mode: 'no-cors' });
  }

  hot.on('vite:beforeUpdate', () => (updated = true));
  function onEvent(event: HoldfastEvent): void {
    if (event.type === 'subject' && updated) retireReplaced(event.subjectId);
    if (event.type !== 'violation' || printed.size >= MAX_PRINTED) return;
    const { message, location } = event.violation;
    if (printed.size === printed.add(`${message} ${location && locationText(location)}`).size) return;
    hot!.send('holdfast:failure', event.violation);
    // Asked now, since an edit would move the line before the panel is opened.
    for (const place of locationsOf(event.violation)) void codeFrame(place);
  }

  // Not the server's events, which it prints itself.
  record(onEvent);
  hearWorkers(onEvent);
  mount(loadUi, options, { codeFrame, open: (location) => void open(location).catch(() => {}) });
}
