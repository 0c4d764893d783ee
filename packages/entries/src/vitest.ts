import { afterAll, afterEach } from 'vitest';
import { checkAll, onViolation, type Violation } from '../../core/src/index.ts';
import { Expectations, type Matcher } from '../../testing/src/index.ts';

export type { Matcher } from '../../testing/src/index.ts';

// On globalThis, because Vitest may load this once as a setup file and again for a test's import.
const holder = globalThis as unknown as Record<symbol, { current: Expectations } | undefined>;
const KEY = Symbol.for('holdfast.vitest.1');
if (!holder[KEY]) onViolation((violation) => holder[KEY]!.current.violations.push(violation));
const state = (holder[KEY] ??= { current: new Expectations() });

async function judge(): Promise<void> {
  checkAll();
  const finished = state.current;
  state.current = new Expectations();
  const complaint = await finished.complaint();
  if (complaint) throw new Error(complaint);
}

// Outside a test run, such as in a helper that a script imports too, Vitest's hooks would throw.
if ('__vitest_worker__' in globalThis) {
  afterEach(judge);
  afterAll(judge);
}

/** The current test's dealings with violations. Any that it neither allows nor expects fails it. */
export const holdfast = {
  /** The violations so far, after a full check of every watched object. */
  violations(): Violation[] {
    checkAll();
    return [...state.current.violations];
  },
  /** Lets matching violations pass; with no matcher, all of them. */
  allow: (matcher?: Matcher): void => state.current.allow(matcher),
  /** Lets matching violations pass, and fails the test if it ends with none. */
  expect: (matcher: Matcher): void => state.current.expect(matcher),
};
