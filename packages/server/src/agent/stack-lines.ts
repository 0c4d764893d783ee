// Hosts differ in whether a stack is source-mapped, and mapping twice is as wrong as not at all. So the frames are
// taken from the engine, and mapped here.
import { findSourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import { entryOf, type Trace } from '../../../core/src/index.ts';

/** Gives the `file:line:column` of the original source, if it knows the file. */
export type Mapper = (file: string, line: number, column: number) => string | undefined;

const MAX_REMEMBERED = 20_000;

function pathOf(file: string): string {
  try {
    return file.startsWith('file:') ? fileURLToPath(file) : file;
  } catch {
    return file;
  }
}

const byNodesMaps: Mapper = (file, line, column) => {
  const entry = findSourceMap(file)?.findEntry(line - 1, column - 1);
  if (!entry || !('originalSource' in entry) || !entry.originalSource) return undefined;
  return `${pathOf(entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
};

export const mappers = new Set<Mapper>();
const lines = new Map<string, string>();

function mapped(site: NodeJS.CallSite, text: string): string {
  const [file, line, column] = [
    site.getScriptNameOrSourceURL(),
    site.getLineNumber(),
    site.getColumnNumber(),
  ];
  const place = `${file}:${line}:${column}`;
  if (!file || !line || !column || file.startsWith('node:')) return text;
  let original: string | undefined;
  for (const mapper of [...mappers, byNodesMaps]) {
    try {
      original ??= mapper(file, line, column);
    } catch {
      // A damaged map leaves the frame as it is.
    }
  }
  return text.replace(place, () => original ?? `${pathOf(file)}:${line}:${column}`);
}

function format(_error: Error, sites: NodeJS.CallSite[]): string {
  if (lines.size > MAX_REMEMBERED) lines.clear();
  let stack = 'Error';
  for (const site of sites) {
    // eslint-disable-next-line @typescript-eslint/no-base-to-string -- it gives the frame as V8 prints it
    const text = site.toString();
    // The hash tells a module from its next version, which has the same name.
    stack += `\n    at ${entryOf(lines, site.getScriptHash() + text, () => mapped(site, text))}`;
  }
  return stack;
}

/** The text of one of Holdfast's own traces. The program's errors keep the format that the program has chosen. */
export function readStack(trace: Trace): string | undefined {
  const theirs: unknown = Reflect.get(Error, 'prepareStackTrace');
  Reflect.set(Error, 'prepareStackTrace', format);
  try {
    return trace.stack;
  } finally {
    Reflect.set(Error, 'prepareStackTrace', theirs);
  }
}
