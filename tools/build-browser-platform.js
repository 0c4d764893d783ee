// knex and sql.js for browsers, with Node's modules replaced once here so that users configure nothing.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';

const folder = resolve('packages/database/src/platform/browser');
const require = createRequire(import.meta.url);

const OTHER_DIALECTS =
  /^\.\/(better-sqlite3|cockroachdb|mssql|mysql2?|mariadb|oracle(db)?|pgnative|postgres|redshift)$/;
const UNUSED = [
  'stream',
  'timers',
  'tty',
  'url',
  'pg-connection-string',
  'sqlite3',
  'node:fs',
  'node:crypto',
];

const replacements = {
  name: 'browser-replacements',
  enforce: 'pre',
  resolveId(id, importer = '') {
    if (id === '#sql.js') return this.resolve('sql.js', importer);
    if (id === 'assert') return resolve(folder, 'assert.cts');
    if (['events', 'util', 'buffer'].includes(id)) return require.resolve(`${id}/`);
    if (OTHER_DIALECTS.test(id) && /dialects.index\.js$/.test(importer)) return '\0other-dialect';
    if (id.endsWith('.wasm')) return '\0sql-wasm';
    return UNUSED.includes(id) ? '\0unused' : undefined;
  },
  load(id) {
    if (id === '\0unused') return 'module.exports = {};';
    if (id === '\0other-dialect')
      return 'module.exports = function () { throw new Error("In a browser the database is sql.js: pass sqljs() from holdfast/sqljs"); };';
    if (id !== '\0sql-wasm') return undefined;
    const wasm = readFileSync(require.resolve('sql.js/dist/sql-wasm-browser.wasm'));
    // Compressed, since an install holds it twice: here and in the playground.
    return `export default "${gzipSync(wasm, { level: 9 }).toString('base64')}";`;
  },
};

export function buildBrowserPlatform(config) {
  const globals = resolve(folder, 'node-globals.ts');
  return build({
    ...config,
    plugins: [replacements],
    define: { global: 'globalThis' },
    build: {
      ...config.build,
      outDir: 'dist/browser',
      license: { fileName: 'licenses.md' },
      lib: { entry: resolve(folder, 'index.ts'), formats: ['es'], fileName: 'platform' },
      rolldownOptions: {
        transform: { inject: { process: [globals, 'process'], Buffer: [globals, 'Buffer'] } },
        output: { minify: true, chunkFileNames: (chunk) => `${chunk.name.replace(/^\W|^_/, '')}.js` },
      },
    },
  });
}
