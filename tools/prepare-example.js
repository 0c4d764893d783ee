// Runs in an example's folder before it starts: builds Holdfast, and installs what the example needs.
import { existsSync } from 'node:fs';
import { ensureBuild, ensurePackages, run } from './setup.js';

ensurePackages();
ensureBuild();
if (!existsSync('node_modules/.bin/holdfast'))
  run('npm', ['install', '--ignore-scripts', '--no-package-lock', '--no-audit', '--no-fund'], {
    cwd: process.cwd(),
  });
