import { strictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import * as imported from 'holdfast';
import is from 'holdfast/is';

const require = createRequire(import.meta.url);
for (const [name, value] of Object.entries(require('holdfast'))) strictEqual(imported[name], value);
strictEqual(require('holdfast/is'), is);
strictEqual(imported.is, is);
console.log('one engine');
