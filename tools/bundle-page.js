import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './setup.js';

/** Writes a page that runs `code` on the built package, into a new folder that the caller removes. */
export async function bundlePage(code) {
  const folder = mkdtempSync(join(tmpdir(), 'holdfast-'));
  await build({
    stdin: { contents: code, resolveDir: root },
    bundle: true,
    format: 'esm',
    // Without our tsconfig, so that 'holdfast' is the built package.
    tsconfigRaw: '{}',
    outfile: join(folder, 'main.js'),
  });
  writeFileSync(
    join(folder, 'index.html'),
    '<!doctype html><link rel="icon" href="data:,"><script type="module" src="main.js"></script>',
  );
  return folder;
}
