// The libraries again, for where `require` cannot load an ES module, as under Jest. There `import` gets them too,
// through wrappers, so that a program has one engine.
import { copyFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { build } from 'vite';

const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const FOLDER = 'dist/cjs';
const SHARED_TYPES = [
  'core',
  'is',
  'diagnostics',
  'database',
  'sqljs',
  'tie-in',
  'inspect',
  'explore',
  'feed',
  'panel',
];
const WHOLE_EXPORT = /,\s*(\w+) as 'module\.exports'/;

const entries = Object.values(manifest.exports).flatMap(({ require: path }) =>
  path ? basename(path, '.js') : [],
);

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

/** `require` gives an entry's whole export, as Node does for an ES module. TypeScript before 5.6 cannot read that name. */
function rewriteTypes(entry) {
  const path = `entries/src/${entry}.d.ts`;
  const text = readFileSync(`dist/${path}`, 'utf8');
  const [, name] = WHOLE_EXPORT.exec(text) ?? [];
  if (!name) return;
  const plain = text.replace(WHOLE_EXPORT, '');
  writeFileSync(`dist/${path}`, plain);
  writeFileSync(`${FOLDER}/types/${path}`, plain);
  if (!entries.includes(entry)) return;
  const [, types, from] = /export type \{([^}]*)\} from ('.*')/.exec(text);
  const folder = `dist/${entry}/src`;
  const files = readdirSync(folder).filter((file) => file.endsWith('.d.ts'));
  const declarations = files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n');
  // A constant merges only with a namespace that declares its types itself.
  const aliases = types.match(/\w+/g).map((type) => {
    const [, parameters = ''] = new RegExp(
      `export (?:type|interface) ${type}(<[^]*?>)? (=|\\{|extends)`,
    ).exec(declarations);
    const names = parameters.match(/(?<=^<|, )[A-Z]\w*/g);
    return `  type ${type}${parameters} = all.${type}${names ? `<${names}>` : ''};`;
  });
  const members = entry === 'is' ? '' : ` & { ${name}: typeof all.${name} }`;
  const whole = [
    `import * as all from ${from};`,
    `declare const whole: typeof all.${name}${members};`,
    'declare namespace whole {',
    ...aliases,
    '}',
    'export = whole;',
  ];
  writeFileSync(`${FOLDER}/types/${path}`, `${whole.join('\n')}\n`);
}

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

  // The one build of sql.js that Node loads. The package on npm holds twenty.
  const sqlJs = readFileSync(require.resolve('sql.js/dist/sql-wasm.js'), 'utf8');
  // jsdom hides it.
  const codecs = "var TextEncoder = globalThis.TextEncoder ?? require('node:util').TextEncoder;";
  writeFileSync(`${FOLDER}/sql-wasm.js`, `${codecs}\n${sqlJs}`);
  copyFileSync(require.resolve('sql.js/dist/sql-wasm.wasm'), `${FOLDER}/sql-wasm.wasm`);
  copyFileSync(require.resolve('sql.js').replace(/dist.[^\\/]*$/, 'LICENSE'), `${FOLDER}/sql.js.LICENSE`);

  copyTypes();
  for (const { default: path } of Object.values(manifest.exports))
    if (path) rewriteTypes(basename(path, '.js'));
  shareTypes();
}

/** Points the ES modules' declarations at the CommonJS copy of the libraries', so that an install holds each once. */
function shareTypes() {
  const folders = SHARED_TYPES.join('|');
  const isShared = new RegExp(`^(${folders})[\\\\/]`);
  const reference = new RegExp(`(['"](?:\\.\\./)+)(?=(${folders})/src/)`, 'g');
  for (const name of readdirSync('dist', { recursive: true })) {
    if (!name.endsWith('.d.ts') || name.startsWith('cjs')) continue;
    const path = join('dist', name);
    if (isShared.test(name)) rmSync(path);
    else writeFileSync(path, readFileSync(path, 'utf8').replace(reference, '$1cjs/types/'));
  }
}

/** Copies the declarations that the entries lead to, to where TypeScript reads them as CommonJS, and drops the rest. */
function copyTypes() {
  const paths = new Set(
    Object.values(manifest.exports).flatMap(({ types }) => (types ? join(types.default ?? types) : [])),
  );
  for (const path of paths) {
    cpSync(path, path.replace('dist', `${FOLDER}/types`));
    for (const [, imported] of readFileSync(path, 'utf8').matchAll(/['"](\.\.?\/[^'"]+?)(?:\.d)?\.ts['"]/g))
      paths.add(join(dirname(path), `${imported}.d.ts`));
  }
  for (const name of readdirSync('dist', { recursive: true }))
    if (name.endsWith('.d.ts') && !name.startsWith('cjs') && !paths.has(join('dist', name)))
      rmSync(join('dist', name));
}
