import { ensureBuild, ensurePackages } from './setup.js';

ensurePackages();
ensureBuild();
await import('../dist/entries/src/bin.js');
