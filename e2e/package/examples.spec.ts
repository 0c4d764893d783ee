// The types as a consumer sees them, and every example in the manual.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installs, mustRun } from '../support/consumers.ts';
import { expect, root, test } from '../support/test.ts';

/**
 * Every `ts` or `tsx` block is type-checked. One that follows `<!-- continues -->` is joined to the one before, and
 * one that has `// prints: text` comments is also run, and must print each text.
 */
function examplesOf(page) {
  const examples = [];
  for (const [, continues, language, code] of readFileSync(join(root, page), 'utf8').matchAll(
    /(<!-- continues -->\s+)?```(tsx?|js|javascript)\n([^]*?)```/g,
  )) {
    if (continues) examples.at(-1).code += code;
    else
      examples.push({
        name: `${page.replace(/\W/g, '-')}-${examples.length + 1}.${language === 'tsx' ? 'tsx' : 'ts'}`,
        code,
      });
  }
  return examples;
}

test('the types infer as promised, and the examples compile and print what they say', async () => {
  const examples = [
    'README.md',
    ...readdirSync(join(root, 'docs'))
      // The guide has a test of its own.
      .filter((name) => name.endsWith('.md') && name !== 'guide.md')
      .map((name) => `docs/${name}`),
  ].flatMap(examplesOf);
  expect(examples.length).toBeGreaterThan(15);
  const folder = join(installs, 'runners/examples');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const { name, code } of examples) writeFileSync(join(folder, name), code);
  // The README's example has the guide's cart.
  copyFileSync(join(root, 'e2e/apps/guide/src/cart.ts'), join(folder, 'cart.ts'));
  await mustRun('runners', 'npx', ['tsc']);

  for (const { name, code } of examples.filter((example) => example.code.includes('// prints: '))) {
    await mustRun('runners', 'npx', [
      'esbuild',
      `examples/${name}`,
      '--target=es2022',
      '--sourcemap=inline',
      `--outfile=examples/${name}.js`,
    ]);
    const output = await mustRun('runners', 'node', ['--enable-source-maps', `examples/${name}.js`]);
    for (const [, text] of code.matchAll(/\/\/ prints: (.*)/g)) expect(output, name).toContain(text);
  }
});
