// Runs the benchmarks named on the command line, or all. Each has a process of its own, shared with its peers.
import { cpus } from 'node:os';
import { ensureBrowser, ensureBuild, ensurePackages, fail, run } from '../tools/setup.js';

const ALL = [
  'is',
  'watch',
  'each',
  'references',
  'trace',
  'libraries',
  'tie-in',
  'live-checks',
  'server',
  'explore',
  'panel',
  'large-file',
  'size',
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ALL;
for (const name of chosen)
  if (!ALL.includes(name)) fail(`Unknown benchmark "${name}". Known: ${ALL.join(', ')}`);

ensurePackages();
ensureBuild();
if (chosen.some((name) => ['panel', 'large-file', 'server'].includes(name))) await ensureBrowser();
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen)
  run(process.execPath, ['--expose-gc', `bench/${name}.js`], { env: { ...process.env, NODE_ENV: '' } });
