// Keeps the declarations that the public API needs, once, where TypeScript reads them as CommonJS.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const FOLDER = 'dist/cjs';
const SHARED_TYPES = [
  'core',
  'is',
  'references',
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
const MENTION = /(?:\{([^{}]*)\} from )?['"](\.\.?\/[^'"]+?)(?:\.d)?\.ts['"](?:\)\.(\w+))?/g;

/** `require` gives an entry's whole export, as Node does for an ES module. TypeScript before 5.6 cannot read that name. */
function rewriteTypes(entry, isCommonJs) {
  const path = `entries/src/${entry}.d.ts`;
  const text = readFileSync(`dist/${path}`, 'utf8');
  const [, name] = WHOLE_EXPORT.exec(text) ?? [];
  if (!name) return;
  const plain = text.replace(WHOLE_EXPORT, '');
  writeFileSync(`dist/${path}`, plain);
  writeFileSync(`${FOLDER}/types/${path}`, plain);
  if (!isCommonJs) return;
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

/** Each declaration file that the entries lead to. Of an index, only the lines whose names someone imports are kept. */
function neededTypes(roots) {
  const texts = new Map();
  const wanted = new Map();
  function visit(path) {
    const isWanted = (line) => line.match(/[\w$]+/g)?.some((word) => wanted.get(path).has(word));
    const lines = readFileSync(path, 'utf8').split('\n');
    const isIndex = basename(path) === 'index.d.ts' && !roots.includes(path);
    const text = lines
      .filter((line) => !isIndex || !line.includes(' from ') || isWanted(line.split(' from ')[0]))
      .join('\n');
    if (texts.get(path) === text) return;
    texts.set(path, text);
    for (const [, list = '', imported, member = ''] of text.matchAll(MENTION)) {
      const next = join(dirname(path), `${imported}.d.ts`);
      const names =
        `${list} ${member}`.match(/[\w$]+/g)?.filter((word) => word !== 'type' && word !== 'as') ?? [];
      wanted.set(next, new Set([...(wanted.get(next) ?? []), ...names]));
      visit(next);
    }
  }
  roots.forEach(visit);
  return texts;
}

export function buildTypes({ exports }, commonJsEntries) {
  const texts = neededTypes(
    Object.values(exports).flatMap(({ types }) => (types ? join(types.default ?? types) : [])),
  );
  for (const name of readdirSync('dist', { recursive: true }))
    if (name.endsWith('.d.ts')) rmSync(join('dist', name));
  for (const [path, text] of texts) {
    for (const copy of [path, path.replace('dist', `${FOLDER}/types`)]) {
      mkdirSync(dirname(copy), { recursive: true });
      writeFileSync(copy, text);
    }
  }
  for (const { default: path } of Object.values(exports)) {
    const entry = path && basename(path, '.js');
    if (entry && texts.has(join(`dist/entries/src/${entry}.d.ts`)))
      rewriteTypes(entry, commonJsEntries.includes(entry));
  }
  shareTypes();
}
