import { readFileSync, statSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { locationText, type SourceLocation } from '../../../core/src/index.ts';
import { cutCodeFrame, type CodeFrame } from '../../../feed/src/index.ts';

const SOURCE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|mdx|coffee)$/;
const MAX_FILE_BYTES = 4 * 2 ** 20;
const MAX_FRAMES = 20_000;
/** A frame is read again after this long, in case the file was edited and reloaded. */
const FRESH_MS = 500;

function readFrame(location: SourceLocation): CodeFrame | undefined {
  try {
    const { file } = location;
    const info = isAbsolute(file) && SOURCE_FILE.test(file) && statSync(file);
    if (!info || !info.isFile() || info.size > MAX_FILE_BYTES) return undefined;
    return cutCodeFrame(readFileSync(file, 'utf8'), location);
  } catch {
    return undefined;
  }
}

/** The lines around each place that a process has reported, read when it did. A page's question reads no file. */
export class SourceFrames {
  private readonly frames = new Map<string, { frame: CodeFrame | undefined; readAt: number }>();

  remember(location: SourceLocation): void {
    const [key, now] = [locationText(location), performance.now()];
    if (now - (this.frames.get(key)?.readAt ?? -Infinity) < FRESH_MS) return;
    if (this.frames.size >= MAX_FRAMES) this.frames.delete(this.frames.keys().next().value!);
    this.frames.set(key, { frame: readFrame(location), readAt: now });
  }

  get(location: SourceLocation): CodeFrame | undefined {
    return this.frames.get(locationText(location))?.frame;
  }
}
