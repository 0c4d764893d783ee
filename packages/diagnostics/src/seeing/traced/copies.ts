// Traced code knows one global, but a process may hold several copies of the engine: Next bundles one for its
// routes and one for its pages. The global then passes each hook on to them all.
import { invoke, TRACE_HOOKS, type AnyFunction } from '../../../../core/src/index.ts';

type Hooks = Record<string, unknown> & { running: readonly unknown[] };
type Done = () => void;

/** A hot reload may make a new copy, and nothing says when an old one is out of use. */
const MOST_COPIES = 8;
const COPIES = Symbol.for('holdfast.hooks.1');
const PAUSED = Symbol.for('holdfast.hooks.paused.1');

const installed = (): (Hooks & { [COPIES]?: Hooks[]; [PAUSED]?: Hooks }) | undefined =>
  Reflect.get(globalThis, TRACE_HOOKS) as Hooks;

/** How many frames lie between a hook and the traced code that called for it. */
export const relayFrames = (): number => (installed()?.[COPIES] ? 2 : 0);

const allOf =
  (dones: Done[]): Done =>
  () =>
    dones.splice(0).forEach((done) => done());

function relay(copies: Hooks[], name: string): AnyFunction {
  return (...given: unknown[]) => {
    // Whichever copy comes to it first finishes the write for all.
    const args = name === 'later' && given[0] ? [allOf([given[0] as Done])] : given;
    const results: unknown[] = [];
    for (const copy of copies) {
      const result = copy[name] && invoke(copy[name] as AnyFunction, copy, ...args);
      if (result) results.push(result);
    }
    return results.length > 1 && !['at', 'sees', 'made'].includes(name)
      ? allOf(results as Done[])
      : results[0];
  };
}

function joined(copies: Hooks[]): Hooks {
  return {
    ...Object.fromEntries(Object.keys(copies.at(-1)!).map((name) => [name, relay(copies, name)])),
    [COPIES]: copies,
    get running() {
      return copies.find(({ running }) => running.length)?.running ?? [];
    },
  };
}

const setGlobal = (value: unknown): boolean =>
  Reflect.defineProperty(globalThis, TRACE_HOOKS, { value, writable: true, configurable: true });

/** A test for a global that exists is nearly free, unlike one for a global that does not. */
export function declareHooks(): void {
  if (!(TRACE_HOOKS in globalThis)) setGlobal(0);
}

/** Makes traced code call these hooks. While recording is `paused`, it skips those for writes by its own test. */
export function installHooks(hooks: Hooks, { paused }: { paused: boolean }): void {
  const present = installed();
  const copies = present?.[COPIES] ?? (present ? [present[PAUSED] ?? present] : []);
  if (!copies.includes(hooks) && copies.length) setGlobal(joined([...copies.slice(1 - MOST_COPIES), hooks]));
  // With several copies the hooks stay on, since the others may not be paused.
  else if (copies.length <= 1 && (!present || paused !== !!present[PAUSED]))
    setGlobal(paused ? Object.assign(() => {}, hooks, { [PAUSED]: hooks }) : hooks);
}
