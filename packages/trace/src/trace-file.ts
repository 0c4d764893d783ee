import remapping, { type SourceMapInput } from '@jridgewell/remapping';
import { SourceMap } from 'magic-string';
import { messageOf } from '../../core/src/index.ts';
import { traceSource, type TraceOptions } from './transform.ts';

export interface TracedFile {
  code: string;
  /** The source map, as JSON. */
  map: string;
}

export interface FileOptions extends TraceOptions {
  /** The map of what an earlier tool did to the file, for a host that does not join maps itself. */
  earlierMap?: unknown;
  warn(message: string): void;
}

const MAX_MEGABYTES = 16;
const warned = new Set<string>();

/** What every host does with a file. One that cannot be traced runs as it is, with one warning. */
export function traceFile(code: string, options: FileOptions): TracedFile | undefined {
  const { file, earlierMap } = options;
  try {
    if (code.length > MAX_MEGABYTES * 2 ** 20) throw new Error(`it is larger than ${MAX_MEGABYTES} MB`);
    const traced = traceSource(code, options);
    if (!traced) return undefined;
    const own = traced.map();
    const map = earlierMap
      ? remapping([{ ...own, version: 3 }, earlierMap] as SourceMapInput[], () => null)
      : new SourceMap(own);
    return { code: traced.code, map: map.toString() };
  } catch (error) {
    if (warned.size < warned.add(file).size) options.warn(`${file} runs untraced: ${messageOf(error)}`);
    return undefined;
  }
}
