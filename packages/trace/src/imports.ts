// The imports that a traced file gains: the tracing runtime, and the reactive libraries that it uses.
import { REACTIVE_LIBRARIES } from '../../core/src/index.ts';
import type { Findings } from './find-writes.ts';
import type { File } from './site.ts';
import { parse, type Node } from './syntax.ts';

export const RUNTIME = 'holdfast/internal/trace';

const ENGINE_ENTRY = /^holdfast(\/(zustand|redux))?$/;
/** Modules that export a way to pause tracking, which the engine needs so that it subscribes no effect. */
const REACTIVE_LIBRARY =
  /^(vue(\/dist\/[\w.-]+)?|@vue\/reactivity|svelte(\/internal\/client)?|solid-js(\/web)?|@preact\/signals(-core|-react)?|@angular\/core)$/;
const MAY_NEED_IMPORTS = /["'](holdfast|vue|@vue\/|svelte|solid-js|@preact\/signals|@angular\/core)/;
const LIBRARY_NAME = '_hf$library';
const LIBRARY_SET = `(globalThis[globalThis.Symbol.for("${REACTIVE_LIBRARIES}")]??=new globalThis.Set)`;

/** Code to put at the end of a module. An import is hoisted, and there it moves no line. */
export function extraImports(
  program: Node,
  { librariesOnly = false } = {},
): { code: string; libraries: string[] } {
  const imports = (program.body as Node[]).filter(
    (node) => node.source && node.importKind !== 'type' && node.exportKind !== 'type',
  );
  const specifiers = [...new Set(imports.map(({ source }) => String(source!.value)))];
  const used = specifiers.filter((specifier) => REACTIVE_LIBRARY.test(specifier));
  const libraries = used.map((_, index) => LIBRARY_NAME + index);
  const statements = used.map((specifier, index) => `import*as ${libraries[index]} from"${specifier}";`);
  if (!librariesOnly && specifiers.some((specifier) => ENGINE_ENTRY.test(specifier)))
    statements.push(`import "${RUNTIME}";`);
  return { code: statements.join(''), libraries };
}

/**
 * A module with its extra imports, for a host that must resolve them before the hooks are added. They stand some
 * lines below the end, outside any frame of the code that an error shows.
 */
export function withImports(
  code: string,
  options: { file: string; librariesOnly: boolean },
): string | undefined {
  try {
    const extra = MAY_NEED_IMPORTS.test(code) && extraImports(parse(code, options.file), options).code;
    return extra ? `${code}\n\n\n\n;${extra}` : undefined;
  } catch {
    // The file gets its warning when the hooks are added.
    return undefined;
  }
}

export const hasImportedLibraries = (code: string): boolean => code.includes(LIBRARY_NAME);

/** The libraries that `withImports` has imported. */
export function importedLibraries({ links }: Findings): string[] {
  const names = links
    .flatMap((link) => (link.specifiers ?? []) as Node[])
    .map(({ local }) => (local as Node | undefined)?.name);
  return names.filter((name): name is string => !!name?.startsWith(LIBRARY_NAME));
}

/** Code that hands these libraries to the engine, which may load later or never. */
export function announceLibraries(libraries: readonly string[]): string {
  return libraries.length ? `void ${LIBRARY_SET}${libraries.map((name) => `.add(${name})`).join('')};` : '';
}

/**
 * Has each `require` of Holdfast load the runtime first, and each of a reactive library hand it over. That is done
 * at the call, since `require` may be a variable of the file's own, from `createRequire`.
 */
export function extendRequires({ findings, edits }: File): void {
  for (const { node, scope } of findings.requires) {
    const own = scope.find('require');
    const callee = own?.value?.callee;
    if (own && callee?.name !== 'createRequire' && callee?.property?.name !== 'createRequire') continue;
    const specifier = String(node.arguments[0]!.value);
    if (ENGINE_ENTRY.test(specifier)) edits.wrap(node, Infinity, `(require("${RUNTIME}"),`, ')');
    else if (REACTIVE_LIBRARY.test(specifier) && !scope.find('globalThis'))
      edits.wrap(node, Infinity, `(${LIBRARY_SET}.add(require("${specifier}")),`, ')');
  }
}
