import { readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { traceFile } from '../trace-file.ts';

const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+)\s*$/;
const OWN_FOLDER = join(import.meta.dirname, '../../..') + sep;

/** Whether a file is Holdfast's own, which is outside node_modules when the package is linked. */
export const isOwnFile = (path: string): boolean =>
  resolve(path).startsWith(OWN_FOLDER) && !/[\\/]test[\\/]/.test(path.slice(OWN_FOLDER.length));

export const isUsersFile = (path: string): boolean =>
  !/[\\/]node_modules[\\/]/.test(path) && !isOwnFile(path);

/** The map that a compiler such as tsx or tsc has left for this code. */
function earlierMapOf(code: string, path: string): object | undefined {
  const reference = MAP_COMMENT.exec(code.slice(code.lastIndexOf('//# sourceMappingURL=')))?.[1];
  if (!reference) return undefined;
  try {
    const isInline = reference.startsWith('data:');
    const mapPath = isInline ? path : resolve(dirname(path), decodeURI(reference));
    const text = isInline
      ? Buffer.from(reference.split(',')[1]!, 'base64').toString()
      : readFileSync(mapPath, 'utf8');
    const map = JSON.parse(text) as { sources: string[]; sourceRoot?: string };
    const absolute = (source: string): string =>
      new URL((map.sourceRoot || '').replace(/[^/]$/, '$&/') + source, pathToFileURL(mapPath)).href;
    return { ...map, sourceRoot: undefined, sources: map.sources.map(absolute) };
  } catch {
    return undefined;
  }
}

/** A bundle holds packages, and perhaps Holdfast itself. Its sources are traced as it is built. */
const BUNDLED = /holdfast\.hub\.|__turbopack_|__webpack_require__|TURBOPACK compile-time/;
/** Where package managers keep their own programs. */
const TOOLS = /[\\/](\.yarn|corepack)[\\/]/;

/** A file's code as Node should run it. */
export function traceForNode(code: string, path: string): string {
  if (!isUsersFile(path) || TOOLS.test(path) || BUNDLED.test(code)) return code;
  const traced = traceFile(code, {
    file: pathToFileURL(path).href,
    // tsx compiles a copy of Holdfast for CommonJS, which needs its own.
    loadRuntime: true,
    earlierMap: earlierMapOf(code, path),
    warn: (message) => console.warn(`[holdfast] ${message}`),
  });
  if (!traced) return code;
  return `${traced.code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(traced.map).toString('base64')}`;
}
