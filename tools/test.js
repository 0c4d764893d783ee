import { ensureBrowser, ensureBuild, ensureNativeDrivers, ensurePackages, run } from './setup.js';

ensurePackages();
ensureNativeDrivers();
await ensureBrowser();
ensureBuild();
run('npx', ['vitest', 'run']);
run('npx', ['playwright', 'test', '--project=playground']);
