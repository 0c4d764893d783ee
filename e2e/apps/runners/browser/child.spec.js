// Run as a child, which must fail: each title says what should become of its test.
import { test as base } from '@playwright/test';
import { expect, step, test, withHoldfast } from 'holdfast/playwright';

test('passes: a clean page', async ({ page }) => {
  await step(page, 'The <b>page</b> opens.', () => page.goto('index.html'));
});

test('fails: a caught error just before a navigation', async ({ page }) => {
  await page.goto('index.html');
  await page.getByText('Leave').click();
  await page.waitForURL('**/other.html');
});

const own = withHoldfast(base.extend({ start: 'other.html' }));

own('fails: in a frame, with a test of my own', async ({ page, start }) => {
  await page.goto(start);
  await page.frameLocator('iframe').getByText('Pay').click();
});

test('passes: an allowed violation, which is listed', async ({ page, holdfast }) => {
  holdfast.allow('must be positive');
  await page.goto('index.html');
  await page.getByText('Pay').click();
  expect(await holdfast.violations()).toMatchObject([
    { kind: 'assertion', location: { file: expect.stringMatching(/app\.ts$/) } },
  ]);
});

test('fails: an expected violation that never comes', async ({ page, holdfast }) => {
  holdfast.expect({ kind: 'invariant' });
  await page.goto('index.html');
});

test.describe(() => {
  // The fixture's annotations are there only after the test's own hooks.
  let finished;
  test.afterAll(() =>
    finished.annotations.forEach(({ description }) => console.log(`annotation: ${description}`)),
  );

  test('passes: a call that is still half-way, which is annotated', async ({ page }, testInfo) => {
    finished = testInfo;
    await page.goto('index.html');
    await page.evaluate(() => void globalThis.openTill());
  });
});
