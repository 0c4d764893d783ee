import { markInsertion, TRACE_HOOKS } from '../../core/src/index.ts';
import { traceAssignment } from './assignments.ts';
import { traceCall } from './calls.ts';
import { Edits } from './edits.ts';
import { findWrites } from './find-writes.ts';
import { markRuleReads } from './rule-reads.ts';
import type { Host } from './scopes.ts';
import { mapOf, type DecodedMap } from './source-map.ts';
import { Site, type File } from './site.ts';
import { keepFrame } from './tail-calls.ts';
import { parse, type Node } from './syntax.ts';

export const RUNTIME = 'holdfast/internal/trace';

/** With the global declared, the engine makes the test for it nearly free. */
const HEADER = `"${TRACE_HOOKS}"in globalThis||globalThis.Reflect.defineProperty(globalThis,"${TRACE_HOOKS}",{value:0,writable:!0,configurable:!0});`;

export interface TraceOptions {
  /** The file's path. Its ending says whether it has types. */
  file: string;
  /** Whether a file that imports Holdfast is made to load the tracing runtime as well. */
  loadRuntime: boolean;
  /** Set for webpack with no source maps, which takes an import's lines out with it. They are then repeated. */
  repeatImportLines?: boolean;
  /** Set for WebKit, where a function that ends in a call would be missing from stacks. */
  keepFrames?: boolean;
}

export interface Traced {
  code: string;
  map(): DecodedMap;
}

function hashOf(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return (hash >>> 0).toString(36);
}

/** Declares a host's variables after its directives. An arrow function that is one expression gets a body. */
function declareIn({ node, order, variables, prologue }: Host, edits: Edits): void {
  const text = (variables.size ? `var ${[...variables].join()};` : '') + prologue;
  if (!text) return;
  const body = node.body;
  if (!Array.isArray(body) && body.type !== 'BlockStatement')
    return edits.wrap(body, order, `{${text}return `, '}');
  const statements = (Array.isArray(body) ? body : body.body) as Node[];
  const first = statements.find(({ directive }) => directive === undefined);
  if (first) edits.open(first.start, order, text);
}

/**
 * Adds a hook to each write in a file, on the line where the write is. Gives undefined if there is nothing to add,
 * and throws a SyntaxError if the file cannot be parsed.
 */
export function traceSource(
  code: string,
  { file: path, loadRuntime, repeatImportLines, keepFrames }: TraceOptions,
): Traced | undefined {
  if (code.includes(HEADER)) return undefined;
  const findings = findWrites(parse(code, path), code);
  const edits = new Edits(code, findings);
  const file: File = { code, hash: hashOf(path) + hashOf(code), findings, edits, cells: 0 };
  markRuleReads(file);
  for (const candidate of findings.candidates)
    (candidate.node.type === 'CallExpression' ? traceCall : traceAssignment)(new Site(file, candidate));
  if (keepFrames) for (const host of findings.hosts) keepFrame(host, edits);

  const loads = loadRuntime ? findings.loadsHoldfast : undefined;
  const longLinks = repeatImportLines
    ? findings.links.filter(({ start, end }) => code.slice(start, end).includes('\n'))
    : [];
  if (edits.isEmpty && !loads && !longLinks.length && !findings.hosts.some(({ prologue }) => prologue))
    return undefined;
  findings.hosts[0]!.prologue = HEADER + (loads === 'require' ? `require("${RUNTIME}");` : '');
  for (const host of findings.hosts) declareIn(host, edits);
  const { output, anchors } = edits.apply();
  // An import is hoisted, and at the end it moves nothing.
  for (const { start, end } of longLinks)
    output.appendLeft(end, code.slice(start, end).replace(/[^\n]/g, ''));
  if (loads === 'import') output.append(`\n${markInsertion(`;import "${RUNTIME}";`)}`);
  const traced = output.toString();
  return { code: traced, map: () => mapOf(output, traced, anchors, path) };
}
