// The libraries again, for where `require` cannot load an ES module, as under Jest. There `import` gets them too,
// through wrappers, so that a program has one engine.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { build } from 'vite';
import { buildTypes } from './build-types.js';

const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const FOLDER = 'dist/cjs';

const entries = Object.values(manifest.exports).flatMap(({ require: path }) =>
  path && !path.endsWith('playwright.js') ? basename(path, '.js') : [],
);

const wasmOf = (name) => readFileSync(require.resolve(`sql.js/dist/${name}.wasm`));

const outside = {
  name: 'outside',
  enforce: 'pre',
  resolveId(id) {
    if (id === '#sql.js') return { id: './sql-wasm.js', external: true };
    // The views are too large to ship twice, and are loaded only when a panel opens.
    if (id.endsWith('views/index.js')) return { id: '../panel/src/views/index.js', external: true };
    return /^(node:|knex|react$|fast-check$|idb-keyval$)/.test(id) ? { id, external: true } : undefined;
  },
};

export async function buildCommonJs(config) {
  const [{ output }] = await build({
    ...config,
    plugins: [outside],
    ssr: { noExternal: true },
    build: {
      ssr: true,
      outDir: FOLDER,
      license: { fileName: 'licenses.md' },
      lib: {
        entry: Object.fromEntries(entries.map((name) => [name, `dist/entries/src/${name}.js`])),
        formats: ['cjs'],
      },
      rolldownOptions: {
        // 'use client' is for bundlers, which take the ES modules.
        onLog: (level, log, print) => log.code === 'MODULE_LEVEL_DIRECTIVE' || print(level, log),
        output: {
          exports: 'named',
          comments: { legal: true, annotation: false, jsdoc: false },
          entryFileNames: '[name].js',
          chunkFileNames: 'shared-[name].js',
          // Jest refuses `import()`.
          dynamicImportInCjs: false,
          footer: ({ exports }) =>
            exports.includes('module.exports') ? "module.exports = exports['module.exports'];" : '',
        },
      },
    },
  });
  writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');
  for (const { name, exports } of output.filter(({ isEntry }) => isEntry)) {
    const names = exports.filter((key) => key !== 'default' && key !== 'module.exports');
    const lines = [`import whole from './${name}.js';`, `export const { ${names.join(', ')} } = whole;`];
    if (exports.includes('default')) lines.push('export default whole;');
    writeFileSync(`${FOLDER}/${name}.mjs`, `${lines.join('\n')}\n`);
  }

  // Playwright runs on a Node that can require the ES module. This file is what its CommonJS types describe.
  writeFileSync(`${FOLDER}/playwright.js`, "module.exports = require('../entries/src/playwright.js');\n");

  // The one build of sql.js that Node loads. The package on npm holds twenty.
  const sqlJs = readFileSync(require.resolve('sql.js/dist/sql-wasm.js'), 'utf8');
  // jsdom hides it.
  const codecs = "var TextEncoder = globalThis.TextEncoder ?? require('node:util').TextEncoder;";
  // Its wasm is the same as the browser's, which is shipped as compressed text.
  const start = `module.exports = (config) => {
    const chunk = config ? '' : require('node:fs').readFileSync(__dirname + '/../browser/sql-wasm.js', 'latin1');
    return initSqlJs(config ?? { wasmBinary: require('node:zlib').gunzipSync(Buffer.from(/H4sI[\\w+/=]+/.exec(chunk)[0], 'base64')) });
  };`;
  if (!wasmOf('sql-wasm').equals(wasmOf('sql-wasm-browser')))
    throw new Error('sql.js has two different wasm files now');
  writeFileSync(`${FOLDER}/sql-wasm.js`, [codecs, sqlJs, start].join('\n'));
  copyFileSync(require.resolve('sql.js').replace(/dist.[^\\/]*$/, 'LICENSE'), `${FOLDER}/sql.js.LICENSE`);

  buildTypes(manifest, entries);
}
