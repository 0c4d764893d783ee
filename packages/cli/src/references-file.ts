import { readFile, stat } from 'node:fs/promises';
import { messageOf, printable } from '../../core/src/index.ts';
import type { TableReference } from '../../inspect/src/index.ts';
import { CommandError } from './command-error.ts';

const MAX_MEGABYTES = 5;
const STRING = String.raw`("(?:[^"\\\n]|\\.)*")`;
const COMMENTS = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?\*/`, 'g');
const LAST_COMMAS = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, 'g');

/** PowerShell's `>` writes UTF-16, and older editors the Windows code page. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xfe || bytes[0] === 0)
    return new TextDecoder('utf-16le').decode(Buffer.from(bytes).swap16());
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder('utf-16le').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** Reads a list of references, or the output of `--json` that holds one. Comments and last commas may stay. */
export async function readReferences(file: string): Promise<TableReference[]> {
  try {
    if ((await stat(file)).size > MAX_MEGABYTES * 2 ** 20) throw new Error(`It is over ${MAX_MEGABYTES} MB`);
    const blank = (found: string, text?: string): string => text ?? found.replace(/[^\n]/g, ' ');
    const json = decode(await readFile(file))
      .replace(COMMENTS, blank)
      .replace(LAST_COMMAS, blank);
    if (!json.trim()) throw new Error('It is empty');
    const parsed = JSON.parse(json) as { inferred?: unknown; references?: unknown } | null;
    const list = Array.isArray(parsed) ? parsed : (parsed?.references ?? parsed?.inferred);
    if (!Array.isArray(list))
      throw new Error('It must hold a list such as [{ "table": …, "column": …, "parent": … }]');
    return list as TableReference[];
  } catch (error) {
    const reason =
      (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'There is no such file' : messageOf(error);
    throw new CommandError(printable(`Cannot read the references in ${file}. ${reason}.`));
  }
}
