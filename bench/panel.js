import { strictEqual } from 'node:assert';
import { rmSync } from 'node:fs';
import { bundlePage } from '../tools/bundle-page.js';
import { taskText, watchLongTasks, withBrowser } from './browser.js';
import { ratio, verdict } from './measure.js';

const PAGE = `
import { createIs, onViolation } from 'holdfast';
import { mountPanel } from 'holdfast/panel';
const is = createIs({ logLevel: 'OFF' });
let [sent, heard] = [0, 0];
onViolation(() => heard++);
if (location.search) mountPanel({ open: true });
const save = (id) => is.valid(is.string, [{ id }]);

/** Raises 10,000 different failures a second, 50 at a time. */
globalThis.flood = async (count) => {
  const start = performance.now();
  for (let done = 0; done < count; done += 50) {
    for (let n = 0; n < 50; n++) save(sent++);
    const wait = start + done / 10 - performance.now();
    await (wait > 0 ? new Promise((resolve) => setTimeout(resolve, wait)) : scheduler.postTask(() => {}));
  }
  return { ms: performance.now() - start, heard };
};`;

const folder = await bundlePage(PAGE);

async function measure(browser, url, withPanel) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable');
  const metric = async (name) =>
    (await devtools.send('Performance.getMetrics')).metrics.find((entry) => entry.name === name).value;
  await page.goto(withPanel ? `${url}?panel` : url);
  if (withPanel) await page.getByText('Nothing has been checked').waitFor();
  await page.evaluate(watchLongTasks);
  const result = { heaps: [], ms: 0, busy: 0, longest: 0 };
  for (let quarter = 1; quarter <= 4; quarter++) {
    const busyBefore = await metric('TaskDuration');
    const { ms, heard } = await page.evaluate(() => ((globalThis.longestTask = 0), globalThis.flood(25_000)));
    strictEqual(heard, quarter * 25_000);
    result.ms += ms;
    result.busy += (await metric('TaskDuration')) - busyBefore;
    result.longest = Math.max(result.longest, await page.evaluate(() => globalThis.longestTask));
    await devtools.send('HeapProfiler.collectGarbage');
    result.heaps.push((await metric('JSHeapUsedSize')) / 2 ** 20);
  }
  if (withPanel) await page.getByText(/98,\d{3} dropped/).waitFor();
  await page.close();
  return result;
}

console.log('\n100,000 failures in 10 s, in Chromium, three times');
await withBrowser(folder, async (browser, url) => {
  const [bare, open] = [[], []];
  for (let round = 0; round < 3; round++) {
    bare.push(await measure(browser, url, false));
    open.push(await measure(browser, url, true));
  }
  const worst = (runs, key) => Math.max(...runs.map((run) => run[key]));
  verdict('longest task, no panel', taskText(worst(bare, 'longest')));
  verdict(
    'longest task, panel open',
    `${taskText(worst(open, 'longest'))}, target at most 100 ms`,
    worst(open, 'longest') <= 100,
  );
  verdict('the slowest run took', `${(worst(open, 'ms') / 1000).toFixed(1)} s`);
  ratio(
    'main-thread time, panel / no panel',
    open.map(({ busy }) => busy),
    bare.map(({ busy }) => busy),
  );
  const { heaps } = open.at(-1);
  verdict(
    'heap after each 25,000',
    `${heaps.map((size) => size.toFixed(1)).join(', ')} MB, target flat (within 10%)`,
    heaps[3] <= 1.1 * heaps[0],
  );
});
rmSync(folder, { recursive: true });
