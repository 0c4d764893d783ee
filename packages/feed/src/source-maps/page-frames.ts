import type { Feed } from '../types.ts';
import { scriptFrames } from './script-frames.ts';

/** Finds original source lines from inside a page, which asks its own origin and no other. */
export function pageFrames(): NonNullable<Feed['codeFrame']> {
  const has = (url: string): boolean => url.startsWith(`${location.origin}/`);
  return scriptFrames({
    has,
    list() {
      const requested = performance.getEntriesByType('resource').map(({ name }) => name);
      const urls = [
        ...Array.from(document.scripts, ({ src }) => src),
        ...requested.filter((url) => /\.m?js\b/.test(url)),
      ];
      return [...new Set(urls)].filter(has);
    },
    async read(url) {
      const response = await fetch(url, { mode: 'same-origin' });
      if (!response.ok) throw new Error(`${url} answered ${response.status}`);
      return response.text();
    },
  });
}
