// Traced code knows one global, but a process may hold several copies of the engine: Next bundles one for its
// routes and one for its pages. The global then passes each hook on to them all.
import { invoke, TRACE_HOOKS, type AnyFunction } from '../../../../core/src/index.ts';

type Hooks = Record<string, unknown> & { running: readonly unknown[] };
type Done = () => void;

/** A hot reload may make a new copy, and nothing says when an old one is out of use. */
const MOST_COPIES = 8;
const COPIES = Symbol.for('holdfast.hooks.1');

const installed = (): (Hooks & { [COPIES]?: Hooks[] }) | undefined =>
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
    return results.length > 1 && name !== 'at' && name !== 'sees' ? allOf(results as Done[]) : results[0];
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

/** Makes traced code call these hooks. Until the first are installed, it has only tested for them. */
export function installHooks(hooks: Hooks): void {
  const present = installed();
  const others = present?.[COPIES] ?? (present ? [present] : []);
  if (others.includes(hooks)) return;
  const value = others.length ? joined([...others.slice(1 - MOST_COPIES), hooks]) : hooks;
  Reflect.defineProperty(globalThis, TRACE_HOOKS, { value, writable: true, configurable: true });
}
