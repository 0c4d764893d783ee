// Checks the package as users get it: packed, and installed from git.
import { ensureBrowser, ensureBuild, ensurePackages, run } from './setup.js';

ensurePackages();
await ensureBrowser();
ensureBuild();
run('npx', ['playwright', 'test', '--project=package', ...process.argv.slice(2)]);
