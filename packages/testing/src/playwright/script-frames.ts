import type { BrowserContext } from '@playwright/test';
import type { Feed } from '../../../feed/src/index.ts';
import { scriptFrames } from '../../../feed/src/source-maps/index.ts';

/** Finds original source lines through the scripts that a context's pages have loaded, and no others. */
export function contextFrames(context: BrowserContext): Feed['codeFrame'] {
  const requested = new Set<string>();
  const scripts = new Set<string>();
  context.on('request', (request) => {
    if (request.method() === 'GET') requested.add(request.url());
    if (request.resourceType() === 'script') scripts.add(request.url());
  });
  return scriptFrames({
    has: (url) => requested.has(url),
    list: () => [...scripts].filter((url) => url.startsWith('http')),
    read: async (url) => (await context.request.get(url, { timeout: 15_000, failOnStatusCode: true })).text(),
  });
}
