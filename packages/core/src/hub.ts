import type { HoldfastEvent } from './events.ts';
import type { Subject } from './subject-types.ts';
import type { ServerRequest, Violation } from './violation.ts';

export type Mode = 'throw' | 'report';
export type Listener = (event: HoldfastEvent) => void;

interface Hub {
  /** Everyone who hears events. Replaced, never mutated, so a listener may unsubscribe while it is called. */
  listeners: readonly Listener[];
  /** How many listeners want history (calls, writes, queries), which costs time to build. */
  recorders: number;
  subjects: Map<string, WeakRef<Subject>>;
  /** Keeps ids of different pages and workers apart. */
  realm: string;
  lastId: number;
  mode: Mode;
  secretKeys: readonly string[];
  generateCode: boolean;
  budget?: number;
  untracked?: (run: () => void) => unknown;
  /** How many argument checks, assertions and contracts have held. */
  passed: number;
  /** Set in a Node process that a panel follows: gives the request that the running code serves. */
  request?: () => ServerRequest | undefined;
  /** Set there too: gives a trace's text, with the lines of the original source. */
  readStack?: (trace: { stack?: string }) => string | undefined;
  /** Called when a listener is added. */
  onListen?: () => void;
  /** Set by `enableChecks`. */
  enabledInProduction?: boolean;
  /** Set during a search: gives the list that takes a trial run's violations in place of the stream. */
  trial?: () => Violation[] | undefined;
}

function findHub(): Hub {
  // On globalThis so that two copies of the package share one stream. The number is the shape's version.
  const holder = globalThis as unknown as Record<symbol, Hub | undefined>;
  // The Playwright fixture leaves its listener here, before any of the page's code runs. `holdfast run` leaves one
  // on `process`, which reaches Jest's sandboxes.
  const key = Symbol.for('holdfast.tap');
  const tap = (holder[key] ?? (globalThis.process as unknown as typeof holder)?.[key]) as
    Listener | undefined;
  return (holder[Symbol.for('holdfast.hub.1')] ??= {
    listeners: tap ? [tap] : [],
    recorders: tap ? 1 : 0,
    subjects: new Map(),
    realm: Math.random().toString(36).slice(2, 8),
    lastId: 0,
    passed: 0,
    mode: 'throw',
    secretKeys: ['password', 'passwd', 'token', 'secret', 'authorization', 'apikey', 'cookie'],
    generateCode: true,
    budget: undefined,
    untracked: undefined,
  });
}

export const hub: Hub = /* @__PURE__ */ findHub();

/** Whether checks that are meant for development should run. */
export function isDevelopment(): boolean {
  try {
    return hub.enabledInProduction ?? process.env.NODE_ENV !== 'production';
  } catch {
    return true;
  }
}

/** Whether a violation would reach a listener, and so whether it is worth preparing for one. */
export const isHeard = (): boolean => hub.listeners.length > 0 && !hub.trial?.();

/** Counts a check that has held. A search's trials do not count, since their failures are not reported either. */
export function countPass(): void {
  if (!hub.trial?.()) hub.passed++;
}

export function nextId(): string {
  return `${hub.realm}-${++hub.lastId}`;
}
