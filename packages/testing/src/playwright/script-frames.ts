import type { BrowserContext } from '@playwright/test';
import type { SourceLocation } from '../../../core/src/index.ts';
import type { CodeFrame } from '../../../feed/src/index.ts';
import { originalFrame } from '../../../feed/src/source-maps/index.ts';

interface Script {
  code: string;
  map?: object;
}

async function fetchText(context: BrowserContext, url: string): Promise<string> {
  if (url.startsWith('data:')) return (await fetch(url)).text();
  return (await context.request.get(url, { timeout: 5000, failOnStatusCode: true })).text();
}

async function fetchScript(context: BrowserContext, url: string): Promise<Script> {
  const code = await fetchText(context, url);
  const reference = [...code.matchAll(/\/\/# sourceMappingURL=(\S+)/g)].at(-1)?.[1];
  const mapUrl = reference && new URL(reference, url);
  if (!mapUrl || (mapUrl.protocol !== 'data:' && mapUrl.origin !== new URL(url).origin)) return { code };
  return {
    code,
    map: (await fetchText(context, mapUrl.href)
      .then(JSON.parse)
      .catch(() => undefined)) as object | undefined,
  };
}

/** Finds original source lines through the scripts that the page loaded and their source maps. */
export function scriptFrames(
  context: BrowserContext,
): (location: SourceLocation) => Promise<CodeFrame | undefined> {
  const loaded = new Set<string>();
  const scripts = new Map<string, Promise<Script | undefined>>();
  context.on('request', (request) => request.method() === 'GET' && loaded.add(request.url()));
  return async (location) => {
    const url = location.file.split('#')[0]!;
    if (!loaded.has(url) || !url.startsWith('http')) return undefined;
    if (!scripts.has(url))
      scripts.set(
        url,
        fetchScript(context, url).catch(() => undefined),
      );
    const script = await scripts.get(url);
    return script && originalFrame(location, script.code, script.map);
  };
}
