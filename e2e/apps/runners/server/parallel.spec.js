import { expect, test } from 'holdfast/playwright';

const call = (page, path) => page.evaluate((given) => globalThis.call(given), path);

test('passes: busy beside the others', async ({ page }) => {
  await page.goto('/');
  for (const end = Date.now() + 4000; Date.now() < end;) expect(await call(page, '/fine')).toBe('done');
  expect(await page.evaluate(() => navigator.userAgent)).not.toContain('holdfast');
});

test('fails: plain SQL leaves a link dangling', async ({ page, context }) => {
  await context.setExtraHTTPHeaders({ 'Accept-Language': 'de' });
  await page.goto('/');
  await call(page, '/orphan');
});

test('fails: a request that is still running at the end', async ({ page }) => {
  await page.goto('/');
  await Promise.race([call(page, '/late').catch(() => {}), page.waitForTimeout(150)]);
});

test('fails: with no browser, through another server', ({ request }) => request.get('/through/orphan'));

test('passes: it is expected', async ({ page, holdfast }) => {
  holdfast.expect({ kind: 'data', request: { name: 'GET /orphan' } });
  await page.request.get('/through/orphan');
});

test('passes: what others broke still stands', ({ request }) => request.get('/through/fine'));
