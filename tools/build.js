// Builds the package and the playground into dist/. With --library, leaves the playground out.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, resolve, sep } from 'node:path';
import { build } from 'vite';
import { buildCommonJs } from './build-commonjs.js';
import { bundleHelpers } from './bundle-helpers.js';
import { buildBrowserPlatform } from './build-browser-platform.js';

process.chdir(join(import.meta.dirname, '..'));
// Vite and React read this, and a caller's own setting must not change what is shipped.
process.env.NODE_ENV = 'production';
const common = { configFile: false, logLevel: 'warn', publicDir: false };
const target = ['chrome123', 'firefox138', 'safari17.5'];

/** One file for each source file, so that a user's bundler can drop whatever is not used. */
function compileLibrary() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
  copyFileSync('packages/entries/src/client.d.ts', 'dist/entries/src/client.d.ts');
  // An ambient module cannot be imported, so the entries that every user of the plugin imports refer to it.
  for (const path of ['dist/entries/src/index.d.ts', 'dist/entries/src/vite.d.ts'])
    writeFileSync(path, `/// <reference path="./client.d.ts" />\n${readFileSync(path, 'utf8')}`);
  chmodSync('dist/entries/src/bin.js', 0o755);
}

/** The panel's views with React inside, so that a host needs none. Our other packages stay outside, and shared. */
function bundlePanelViews() {
  const folder = resolve('packages/panel/src/views');
  const shared = {
    name: 'share-other-packages',
    enforce: 'pre',
    resolveId(id, importer) {
      if (!id.startsWith('.') || !importer || !resolve(importer).startsWith(folder)) return undefined;
      const path = relative(folder, resolve(importer, '..', id)).replaceAll(sep, '/');
      // Reading source maps is the views' own, and comes with them.
      return path.startsWith('..') && !path.includes('source-maps')
        ? { id: path.replace(/\.ts$/, '.js'), external: true }
        : undefined;
    },
  };
  return build({
    ...common,
    plugins: [shared],
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      target,
      outDir: 'dist/panel/src/views',
      license: { fileName: 'licenses.md' },
      lib: { entry: join(folder, 'index.ts'), formats: ['es'], fileName: 'index' },
      rolldownOptions: { makeAbsoluteExternalsRelative: false, output: { minify: true } },
    },
  });
}

function bundleScriptTag() {
  const lib = {
    entry: 'packages/entries/src/is-global.ts',
    formats: ['iife'],
    name: 'is',
    fileName: () => 'is.global.js',
  };
  return build({ ...common, build: { target, lib, outDir: 'dist', emptyOutDir: false } });
}

rmSync('dist', { recursive: true, force: true });
compileLibrary();
await bundleHelpers(common);
await bundlePanelViews();
await bundleScriptTag();
await buildCommonJs(common);
await buildBrowserPlatform({ ...common, build: { target } });
if (!process.argv.includes('--library')) await build({ logLevel: 'warn' });
