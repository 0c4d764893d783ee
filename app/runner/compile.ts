import {
  parse,
  type CallExpression,
  type Identifier,
  type ImportDeclaration,
  type Literal,
  type Node,
  type Program,
} from 'acorn';
import MagicString from 'magic-string';
import { transform } from 'sucrase';
import { isWebKit, traceSource } from '../../packages/trace/src/index.ts';
import { decorating } from './decorating.ts';
import { DECORATING, lowerDecorators } from './decorators.ts';
import { SCENARIO_FILE } from './messages.ts';
import { loaded, loaderOf, NODE_GLOBALS, notAvailable } from './modules.ts';
import { CompileError, nodesIn } from './syntax.ts';

type Import = Node & { source: Literal };

/** What a scenario can use without declaring it. As true globals, they would make libraries take the worker for Node. */
const AMBIENT = { ...NODE_GLOBALS, [DECORATING]: decorating };

Object.defineProperty(globalThis, Symbol.for('playground.modules'), {
  value: Object.assign(loaded, { '': AMBIENT }),
});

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

/** sucrase takes an import that only a decorator uses for a type's, so imports stay until the decorators are calls. */
const withoutTypes = (code: string, keepUnusedImports: boolean): string =>
  transform(code, { transforms: ['typescript'], disableESTransforms: true, keepUnusedImports }).code;

const parseModule = (code: string): Program =>
  parse(code, { ecmaVersion: 'latest', sourceType: 'module', locations: true });

/** The name that a node loads with `require`. */
function requiredBy(node: Node): string | undefined {
  const { callee, arguments: args } = node as CallExpression;
  const name =
    node.type === 'CallExpression' &&
    (callee as Identifier).name === 'require' &&
    (args[0] as Literal | undefined)?.value;
  return typeof name === 'string' ? name : undefined;
}

/** An import of the ambient names that the code mentions, and does not declare itself. */
function ambientImport(code: string): string {
  const names = Object.keys(AMBIENT).filter((name) => {
    try {
      return new RegExp(`\\b${name}\\b`).test(code) && parseModule(`${code}\n;let ${name};`);
    } catch {
      return false;
    }
  });
  return names.length ? `\n;import { ${names.join(', ')} } from "${shimFor('')}";` : '';
}

async function resolveImport(node: Import): Promise<string> {
  const name = node.source.value as string;
  const line = node.loc!.start.line;
  const load = loaderOf(name);
  if (!load) throw new CompileError(notAvailable('import', name), line);
  const module = (loaded[name] ??= await load());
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
    code = withoutTypes(lowerDecorators(withoutTypes(source, true)), false);
    // A browser gives no line for a syntax error in an imported module, and sucrase does not find them all.
    program = parseModule(code);
  } catch (error) {
    if (error instanceof CompileError) throw error;
    const { message, loc } = error as Error & { loc?: { line: number } };
    throw new CompileError(`SyntaxError: ${message.replace(/ \(\d+:\d+\)$/, '')}`, loc?.line);
  }
  const linked = new MagicString(code).append(ambientImport(code));
  for (const node of nodesIn(program)) {
    const { source: from } = node as Partial<Import>;
    if (typeof from?.value === 'string')
      linked.update(from.start, from.end, `"${await resolveImport(node as Import)}"`);
    // One that the playground lacks throws when it is reached, as in Node.
    const required = requiredBy(node);
    const load = required && loaderOf(required);
    if (load) loaded[required] ??= await load();
  }
  return tracedModule(linked.toString(), SCENARIO_FILE);
}
