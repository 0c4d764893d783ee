// What the Vitest and Jest set-up files share.
import { checkObjects, explain, onViolation, type Violation } from '../../../core/src/index.ts';
import { inOriginalSource, type Feed } from '../../../feed/src/index.ts';
import { Expectations, type Matcher } from '../expectations.ts';

/** The current test's dealings with violations. Any that it neither allows nor expects fails it. */
export interface TestViolations {
  /** The violations so far, after a full check of every watched object. */
  violations(): Violation[];
  /** Lets matching violations pass; with no matcher, all of them. */
  allow(matcher?: Matcher): void;
  /** Lets matching violations pass, and fails the test if it ends with none. */
  expect(matcher: Matcher): void;
}

type Hook = (run: () => Promise<void>) => void;

/** Has `hooks` fail a test that had violations. `codeFrame` is for a runner whose stacks are not source-mapped. */
export function failOnViolations(hooks: Hook[], codeFrame?: Feed['codeFrame']): TestViolations {
  // On globalThis, because a runner may load this once as a set-up file and again for a test's import.
  const holder = globalThis as unknown as Record<symbol, { current: Expectations } | undefined>;
  const key = Symbol.for('holdfast.vitest.1');
  if (!holder[key]) onViolation((violation) => holder[key]!.current.violations.push(violation));
  const state = (holder[key] ??= { current: new Expectations() });

  const describe = async (violation: Violation): Promise<string> =>
    explain(await inOriginalSource(violation, async (place) => (await codeFrame?.(place))?.location));

  async function judge(): Promise<void> {
    checkObjects('end');
    const finished = state.current;
    state.current = new Expectations();
    const complaint = await finished.complaint(describe);
    if (complaint) throw new Error(complaint);
  }

  for (const hook of hooks) hook(judge);
  return {
    violations: () => (checkObjects('test'), [...state.current.violations]),
    allow: (matcher) => state.current.allow(matcher),
    expect: (matcher) => state.current.expect(matcher),
  };
}
