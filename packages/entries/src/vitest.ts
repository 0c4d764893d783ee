import { afterAll, afterEach } from 'vitest';
import { pageFrames } from '../../feed/src/source-maps/index.ts';
import { failOnViolations, type TestViolations } from '../../testing/src/runner/index.ts';

export type { Matcher } from '../../testing/src/index.ts';

/** The current test's dealings with violations. Any that it neither allows nor expects fails it. */
export const holdfast: TestViolations = failOnViolations(
  // Outside a test run, such as in a helper that a script imports too, Vitest's hooks would throw.
  '__vitest_worker__' in globalThis ? [afterEach, afterAll] : [],
  '__vitest_browser__' in globalThis ? pageFrames() : undefined,
);
