// A few functions of large packages, bundled, so that an install need not hold the packages. One of them also needs
// a CommonJS module, which Vite cannot serve as it is.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { build } from 'vite';

const FOLDER = 'dist/helpers';
const IMPORT = /^import (.*) from '(lodash-es|birpc|@jridgewell\/[\w-]+)';$/gm;

const fileFor = (name) => name.replace(/.*\//, '');

export async function bundleHelpers(config) {
  const used = new Map();
  for (const path of readdirSync('dist', { recursive: true }).map((name) => join('dist', name))) {
    if (!path.endsWith('.js')) continue;
    const code = readFileSync(path, 'utf8').replace(IMPORT, (_, names, name) => {
      const imported = [
        ...(/^\w/.test(names) ? ['default'] : []),
        ...(/\{(.*)\}/.exec(names)?.[1].match(/\w+/g) ?? []),
      ];
      used.set(name, new Set([...(used.get(name) ?? []), ...imported]));
      return `import ${names} from '${relative(dirname(path), FOLDER).replaceAll(sep, '/')}/${fileFor(name)}.js';`;
    });
    writeFileSync(path, code);
  }
  const PREFIX = '\0helpers:';
  const entries = {
    name: 'helpers',
    enforce: 'pre',
    resolveId: (id) => (id.includes(PREFIX) ? id.slice(id.indexOf(PREFIX)) : undefined),
    load(id) {
      const name = id.slice(PREFIX.length);
      return id.startsWith(PREFIX) ? `export { ${[...used.get(name)].join()} } from '${name}';` : undefined;
    },
  };
  const entry = Object.fromEntries([...used.keys()].map((name) => [fileFor(name), PREFIX + name]));
  await build({
    ...config,
    plugins: [entries],
    build: {
      outDir: FOLDER,
      minify: true,
      license: { fileName: 'licenses.md' },
      lib: { entry, formats: ['es'] },
      // The annotations stay, so that a user's bundler can drop what is unused.
      rolldownOptions: { output: { comments: { legal: true, annotation: true, jsdoc: false } } },
    },
  });
}
