// Bundles the built package as a user's build would. With --enforce, a size over its limit fails the run.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { root } from '../tools/setup.js';
import { verdict } from './measure.js';

const CASES = [
  { name: 'all of holdfast, in development', code: "export * from 'holdfast'", target: 60_000 },
  { name: 'is alone', code: "export { is } from 'holdfast'" },
  { name: 'assert and watch, in development', code: "export { assert, watch } from 'holdfast'" },
  {
    name: 'assert and watch, in production',
    code: "export { assert, watch } from 'holdfast'",
    mode: 'production',
    target: 300,
  },
  {
    name: 'the badge, before the panel opens',
    code: "export { mountPanel } from 'holdfast/panel'",
    external: ['*/views/index.js'],
    target: 5000,
  },
  { name: 'the panel, once opened', code: "export { mountPanel } from 'holdfast/panel'" },
  {
    name: 'tie-in with knex, sql.js and its wasm',
    code: "export * from 'holdfast/sqljs'; export { tieIn } from 'holdfast/tie-in'",
  },
];

console.log('\nSize, minified and gzipped');
for (const { name, code, mode = 'development', external, target } of CASES) {
  const { outputFiles } = await build({
    stdin: { contents: code, resolveDir: root },
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    // Without our tsconfig, so that 'holdfast' is the built package.
    tsconfigRaw: '{}',
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    external,
  });
  const size = gzipSync(outputFiles[0].contents, { level: 9 }).length;
  verdict(
    name,
    `${size.toLocaleString('en')} bytes${target ? `, target at most ${target.toLocaleString('en')}` : ''}`,
    target && size <= target,
  );
  if (size > target && process.argv.includes('--enforce')) {
    console.error(`  That is over the limit of ${target} bytes.`);
    process.exitCode = 1;
  }
}
