import { test as base } from '@playwright/test';
import type {
  PlaywrightTestArgs,
  PlaywrightTestOptions,
  PlaywrightWorkerArgs,
  PlaywrightWorkerOptions,
  TestType,
} from '@playwright/test';
import { withHoldfast, type HoldfastFixtures } from '../../testing/src/playwright/index.ts';

export { expect } from '@playwright/test';
export { step, withHoldfast, type HoldfastFixture } from '../../testing/src/playwright/index.ts';
export type { Matcher } from '../../testing/src/index.ts';

/** Playwright's `test`, which also fails on any violation in the page. */
export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & HoldfastFixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
> = withHoldfast(base);
