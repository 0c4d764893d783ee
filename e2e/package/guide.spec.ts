import { readFileSync } from 'node:fs';
import { mustRun, restore, run, startVite } from '../support/consumers.ts';
import { followGuide } from '../support/guide.ts';
import { expect, panelOf, root, test } from '../support/test.ts';

test('the guide leads from an app without Holdfast to a caught bug, a failing test and the cure', async ({
  page,
}) => {
  const tests = ['guide', 'npx', ['vitest', 'run']];
  restore('guide');
  await mustRun(...tests);
  [1, 2].forEach(followGuide);
  const vite = startVite('guide');
  try {
    const panel = panelOf(page);
    await page.goto(await vite.url());
    for (const name of ['Add tea', 'Half price', 'Holdfast: 1 failure']) await panel.button(name).click();
    await expect(panel.detail.locator('mark')).toContainText('item.price /= 2');
    const shown = followGuide(3);
    for (const line of shown) await expect.poll(vite.text).toContain(line);
    expect(readFileSync(`${root}README.md`, 'utf8')).toContain(shown.join('\n'));
  } finally {
    await page.close();
    await vite.stop();
  }
  followGuide(4);
  expect(await run(...tests)).toEqual({
    code: 1,
    output: expect.stringMatching(/does not hold\s+at \S*src\/sale\.ts:4:/),
  });
  followGuide(5);
  await mustRun(...tests);
});
