import { failOnViolations, type TestViolations } from '../../testing/src/runner/index.ts';

export type { Matcher } from '../../testing/src/index.ts';

type Hook = (run: () => Promise<void>) => void;

const { afterEach, afterAll } = globalThis as { afterEach?: Hook; afterAll?: Hook };

// A set-up file that silently checked nothing would make every test look clean.
if (!afterEach && process.env.JEST_WORKER_ID)
  throw new Error(
    "holdfast/jest needs Jest's globals: list it in setupFilesAfterEnv, and leave injectGlobals on.",
  );

/** The current test's dealings with violations. Any that it neither allows nor expects fails it. */
export const holdfast: TestViolations = failOnViolations(afterEach && afterAll ? [afterEach, afterAll] : []);
