import { parse, type ImportDeclaration, type Literal, type Node } from 'acorn';
import * as holdfast from 'holdfast';
import { transform } from 'sucrase';
import { isWebKit, traceSource } from '../../packages/trace/src/index.ts';
import { SCENARIO_FILE } from './messages.ts';

/** Loaded on demand, so that knex and sql.js come only to scenarios that use them. */
const MODULES: Record<string, () => Promise<object>> = {
  holdfast: () => Promise.resolve(holdfast),
  'holdfast/is': () => import('holdfast/is'),
  'holdfast/tie-in': () => import('holdfast/tie-in'),
  'holdfast/sqljs': () => import('holdfast/sqljs'),
  'holdfast/inspect': () => import('holdfast/inspect'),
  'holdfast/explore': () => import('./watched-explore.ts'),
  'holdfast/infer': () => import('holdfast/infer'),
  'holdfast/zustand': () => import('holdfast/zustand'),
  'zustand/vanilla': () => import('zustand/vanilla'),
  'lodash-es': () => import('lodash-es'),
  'fast-check': () => import('fast-check'),
};

/** A fault in the code that is found before it runs. */
export class CompileError extends Error {
  readonly line: number | undefined;

  constructor(message: string, line: number | undefined) {
    super(message);
    this.line = line;
  }
}

const loaded: Record<string, object> = {};
Object.defineProperty(globalThis, Symbol.for('playground.modules'), { value: loaded });

const toUrl = (code: string): string => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));

/** A real module that passes on the exports of one that is bundled into this worker. */
function shimFor(name: string): string {
  const exports = Object.keys(loaded[name]!).map(
    (key, index) =>
      `const e${index} = m[${JSON.stringify(key)}]; export { e${index} as ${JSON.stringify(key)} };`,
  );
  return toUrl(
    [`const m = globalThis[Symbol.for('playground.modules')][${JSON.stringify(name)}];`, ...exports].join(
      '\n',
    ),
  );
}

function importsIn(node: object, found: (Node & { source: Literal })[] = []): (Node & { source: Literal })[] {
  if (typeof (node as { source?: Literal }).source?.value === 'string')
    found.push(node as Node & { source: Literal });
  for (const child of Object.values(node))
    if (typeof child === 'object' && child) importsIn(child as object, found);
  return found;
}

async function resolveImport(node: Node & { source: Literal }): Promise<string> {
  const name = node.source.value as string;
  const line = node.loc!.start.line;
  if (!Object.hasOwn(MODULES, name))
    throw new CompileError(
      `Cannot import "${name}". The playground has ${Object.keys(MODULES).join(', ')}.`,
      line,
    );
  const module = (loaded[name] ??= await MODULES[name]!());
  for (const specifier of (node as Partial<ImportDeclaration>).specifiers ?? []) {
    const imported =
      specifier.type === 'ImportDefaultSpecifier'
        ? 'default'
        : (specifier as { imported?: { name?: string } }).imported?.name;
    if (imported && !(imported in module))
      throw new CompileError(`SyntaxError: "${name}" has no export named "${imported}"`, line);
  }
  return shimFor(name);
}

/** The names of the user's modules, by their URLs. WebKit gives a stack the URL, whatever the module calls itself. */
export const moduleNames = new Map<string, string>();

/** The URL of a module with a hook on each write, on the same lines. */
export function tracedModule(code: string, file: string): string {
  const traced = traceSource(code, { file, loadRuntime: false, keepFrames: isWebKit(navigator.userAgent) });
  const url = toUrl(`${traced?.code ?? code}\n//# sourceURL=${file}`);
  moduleNames.set(url, file).set(file, file);
  return url;
}

/** Turns TypeScript or JavaScript into the URL of a module with the same line numbers. */
export async function compile(source: string): Promise<string> {
  let code: string;
  let program: Node;
  try {
    code = transform(source, { transforms: ['typescript'], disableESTransforms: true }).code;
    // A browser gives no line for a syntax error in an imported module, and sucrase does not find them all.
    program = parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true });
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number } };
    throw new CompileError(`SyntaxError: ${message.replace(/ \(\d+:\d+\)$/, '')}`, loc?.line);
  }
  const imports = importsIn(program);
  const urls: string[] = [];
  for (const node of imports) urls.push(await resolveImport(node));
  const linked = imports.reduceRight(
    (text, { source: { start, end } }, index) => `${text.slice(0, start)}"${urls[index]}"${text.slice(end)}`,
    code,
  );
  return tracedModule(linked, SCENARIO_FILE);
}
