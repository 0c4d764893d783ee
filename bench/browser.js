import { createServer } from 'node:http';
import { chromium } from '@playwright/test';
import sirv from 'sirv';

/** Runs `work` with Chromium and the URL at which `folder` is served on loopback. */
export async function withBrowser(folder, work) {
  const server = createServer(sirv(folder, { dev: true }));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const browser = await chromium.launch({ executablePath: process.env.CHROME_PATH });
  try {
    await work(browser, `http://127.0.0.1:${server.address().port}/`);
  } finally {
    await browser.close();
    server.close();
  }
}

/** Keeps the page's longest task in `globalThis.longestTask`. The browser reports only tasks over 50 ms. */
export function watchLongTasks() {
  globalThis.longestTask = 0;
  new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries())
      globalThis.longestTask = Math.max(globalThis.longestTask, duration);
  }).observe({ type: 'longtask' });
}

export const taskText = (ms) => (ms ? `${Math.round(ms)} ms` : 'under 50 ms');
