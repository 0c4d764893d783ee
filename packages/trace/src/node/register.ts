import Module, { register } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { traceForNode } from './node-file.ts';

interface Compiler {
  _compile: (this: Compiler, code: string, path: string, ...rest: unknown[]) => unknown;
}

/** In `next dev`, has Next add the loader, unless an adapter of the user's is in that place. */
function reachNext(): void {
  const [, program = '', command = 'dev'] = process.argv;
  if (basename(program) === 'next' && (command === 'dev' || command.startsWith('-')))
    process.env.NEXT_ADAPTER_PATH ||= fileURLToPath(new URL('./next-adapter.js', import.meta.url));
}

/** Traces the ES modules and CommonJS files that Node loads from now on. */
export function registerTracing(): void {
  // Tracing moves columns, and an uncaught error would show the hooks in its line.
  process.setSourceMapsEnabled(true);
  register(new URL('./module-hooks.js', import.meta.url));
  reachNext();
  const prototype = Module.prototype as unknown as Compiler;
  const compile = prototype._compile;
  // Whatever compiles TypeScript or JSX hands its result to this.
  prototype._compile = function holdfast$wrapper(code, path, ...rest) {
    return compile.call(this, traceForNode(code, path), path, ...rest);
  };
}
