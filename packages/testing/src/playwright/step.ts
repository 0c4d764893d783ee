import { test, type Page } from '@playwright/test';
import { STEP_PREFIX } from '../storyboard/index.ts';
import { showCaption } from './page-scripts.ts';

const READING_MS_PER_CHARACTER = 45;

/**
 * One step of a walkthrough: runs `action`, which should assert what the caption says, and attaches a screenshot
 * for the storyboard. In a headed browser it then shows the caption long enough to read.
 */
export async function step(page: Page, caption: string, action: () => Promise<unknown>): Promise<void> {
  await test.step(caption, async () => {
    await action();
    const info = test.info();
    await info.attach(STEP_PREFIX + caption, {
      body: await page.screenshot({ animations: 'disabled' }),
      contentType: 'image/png',
    });
    if (info.project.use.headless !== false) return;
    const readingMs = 1000 + caption.length * READING_MS_PER_CHARACTER;
    if (info.timeout) info.setTimeout(info.timeout + readingMs);
    await page.evaluate(showCaption, caption);
    await page.waitForTimeout(readingMs);
    await page.evaluate(showCaption, '');
  });
}
