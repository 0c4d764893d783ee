import { isTraced, markInsertion, TRACE_HOOKS } from '../../core/src/index.ts';
import { traceAssignment } from './assignments.ts';
import { traceCall } from './calls.ts';
import { traceConstruction } from './constructions.ts';
import { Edits } from './edits.ts';
import { findWrites } from './find-writes.ts';
import { announceLibraries, extraImports, importedLibraries, extendRequires } from './imports.ts';
import { AssertLines } from './node-assert.ts';
import { markRuleReads } from './rule-reads.ts';
import type { Host } from './scopes.ts';
import { mapOf, type DecodedMap } from './source-map.ts';
import { Site, type File } from './site.ts';
import { keepFrame } from './tail-calls.ts';
import { parse, type Node } from './syntax.ts';

const TRACERS: Record<string, ((site: Site) => void) | undefined> = {
  CallExpression: traceCall,
  NewExpression: traceConstruction,
};

export interface TraceOptions {
  /** The file's path. Its ending says whether it has types. */
  file: string;
  /** Whether the file is made to load the tracing runtime, if it uses Holdfast, and its reactive libraries. */
  loadRuntime: boolean;
  /** Set for a file that is not traced. It only hands over the reactive libraries that `withImports` has imported. */
  librariesOnly?: boolean;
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

/**
 * Adds a host's prologue after its directives, and its variables at its end, where they move no column. An arrow
 * function that is one expression gets a body.
 */
function declareIn({ node, order, variables, prologue }: Host, edits: Edits, assertLines: AssertLines): void {
  const declaration = variables.size ? `var ${[...variables].join()};` : '';
  const body = node.body;
  if (!Array.isArray(body) && body.type !== 'BlockStatement') {
    const text = declaration + (assertLines.covers(body.start) ? '' : prologue);
    return void (text && edits.wrap(body, order, `{${text}return `, '}'));
  }
  const statements = (Array.isArray(body) ? body : body.body) as Node[];
  const own = statements.filter(({ directive }) => directive === undefined);
  const last = own.findLast(({ end }) => !assertLines.covers(end));
  if (declaration && last) edits.close(last.end, order, `;${declaration}`);
  else if (declaration && own[0]) edits.open(own[0].start, order, declaration);
  const first = prologue && own[0];
  if (!first) return;
  if (!assertLines.covers(first.start)) return edits.open(first.start, order, prologue);
  const afterBrace = node.type !== 'Program' && first === statements[0] && (body as Node).start + 1;
  if (afterBrace && !assertLines.covers(afterBrace)) edits.close(afterBrace, order, prologue);
}

/**
 * Adds a hook to each write in a file, on the line where the write is. Gives undefined if there is nothing to add,
 * and throws a SyntaxError if the file cannot be parsed.
 */
export function traceSource(
  code: string,
  { file: path, loadRuntime, librariesOnly, repeatImportLines, keepFrames }: TraceOptions,
): Traced | undefined {
  if (isTraced(code)) return undefined;
  const program = parse(code, path);
  const findings = findWrites(program, code);
  const edits = new Edits(code, findings);
  const file: File = { code, hash: hashOf(path) + hashOf(code), findings, edits, cells: 0 };
  const assertLines = new AssertLines(findings, code);
  if (!librariesOnly) markRuleReads(file);
  for (const candidate of librariesOnly ? [] : findings.candidates) {
    if (assertLines.forbids(candidate) || candidate.scope.find(TRACE_HOOKS)) continue;
    (TRACERS[candidate.node.type] ?? traceAssignment)(new Site(file, candidate));
  }
  if (keepFrames && !librariesOnly) for (const host of findings.hosts) keepFrame(host, edits);

  const imports = loadRuntime ? extraImports(program) : { code: '', libraries: importedLibraries(findings) };
  if (loadRuntime) extendRequires(file);
  if (!findings.top.find('globalThis')) findings.top.host.prologue = announceLibraries(imports.libraries);
  for (const host of findings.hosts) declareIn(host, edits, assertLines);
  const longLinks = repeatImportLines
    ? findings.links.filter(({ start, end }) => code.slice(start, end).includes('\n'))
    : [];
  if (edits.isEmpty && !imports.code && !longLinks.length) return undefined;

  const { output, anchors } = edits.apply();
  for (const { start, end } of longLinks)
    output.appendLeft(end, code.slice(start, end).replace(/[^\n]/g, ''));
  if (imports.code) output.append(`\n${markInsertion(`;${imports.code}`)}`);
  const traced = output.toString();
  return { code: traced, map: () => mapOf(output, traced, anchors, path) };
}
