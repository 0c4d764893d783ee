import { entryOf, sourceAsWritten, type SourceLocation } from '../../../core/src/index.ts';
import { cutCodeFrame } from '../code-frame.ts';
import type { CodeFrame } from '../types.ts';
import { originalFrame, type Script } from './original-frame.ts';
import { evaluatedAs, withoutHeader } from './webpack-eval.ts';

/** The scripts of a page. */
export interface Scripts {
  /** Whether this URL may be read. A map may be read if it has its script's origin. */
  has(url: string): boolean;
  /** The URLs of those that were loaded, the latest last. */
  list(): string[];
  read(url: string): Promise<string>;
}

function decodeDataUrl(url: string): string {
  const data = url.slice(url.indexOf(',') + 1);
  if (!/^[^,]*;base64,/.test(url)) return decodeURIComponent(data);
  return new TextDecoder().decode(Uint8Array.from(atob(data), (char) => char.charCodeAt(0)));
}

/** Finds original source lines through a page's scripts and their source maps. Each is read when first needed. */
export function scriptFrames(scripts: Scripts): (location: SourceLocation) => Promise<CodeFrame | undefined> {
  const texts = new Map<string, Promise<string>>();
  const known = new Map<string, Promise<Script | undefined>>();
  const read = (url: string): Promise<string> => entryOf(texts, url, () => scripts.read(url));

  async function withMap(code: string, url: string): Promise<Script> {
    const reference = [...code.matchAll(/^\s*\/\/# sourceMappingURL=(\S+)/gm)].at(-1)?.[1];
    try {
      if (reference?.startsWith('data:'))
        return { code, map: JSON.parse(decodeDataUrl(reference)) as object, mapUrl: url };
      const mapUrl = reference && new URL(reference, url);
      if (mapUrl && mapUrl.origin === new URL(url).origin)
        return { code, map: JSON.parse(await scripts.read(mapUrl.href)) as object, mapUrl: mapUrl.href };
    } catch {
      // The served code is better than nothing.
    }
    return { code, mapUrl: url };
  }

  async function load(url: string): Promise<Script | undefined> {
    if (/^https?:/.test(url)) return scripts.has(url) ? withMap(await read(url), url) : undefined;
    for (const bundle of url.startsWith('webpack') ? scripts.list().reverse() : []) {
      const code = evaluatedAs(await read(bundle).catch(() => ''), url);
      if (code !== undefined) return withMap(code, '');
    }
    return undefined;
  }

  return async (location) => {
    const url = location.file.split('#')[0]!;
    if (!known.has(url))
      known.set(
        url,
        load(url).catch(() => undefined),
      );
    const script = await known.get(url);
    if (!script || script.map || script.mapUrl) return script && originalFrame(location, script);
    const { code, lines } = withoutHeader(script.code);
    return cutCodeFrame(sourceAsWritten(code), { ...location, line: Math.max(1, location.line - lines) });
  };
}
