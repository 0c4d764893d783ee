import type { SqlJsStatic } from 'sql.js';
import { keepingBom } from '../keeping-bom.ts';

export { createKnex, SqliteClient } from '../node.ts';

/** The wasm ships inside a lazy JavaScript chunk: every bundler can serve that with no set-up. */
async function embeddedWasm(): Promise<ArrayBuffer> {
  const text = atob((await import('sql.js/dist/sql-wasm-browser.wasm')).default);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

async function fetchedWasm(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.arrayBuffer();
}

export async function loadSqlJs(wasmUrl?: string): Promise<SqlJsStatic> {
  const [{ default: initSqlJs }, wasmBinary] = await Promise.all([
    import('sql.js'),
    wasmUrl ? fetchedWasm(wasmUrl) : embeddedWasm(),
  ]);
  // Compiled here, since sql.js reports a bad file or a forbidding policy only as an abort.
  const compiled = await WebAssembly.compile(wasmBinary);
  return keepingBom(() =>
    initSqlJs({
      instantiateWasm(imports, done) {
        void WebAssembly.instantiate(compiled, imports).then(done);
        return {};
      },
    }),
  );
}
