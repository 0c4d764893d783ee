import { writeFileSync } from 'node:fs';
import { explore } from 'holdfast/explore';
import { createStock } from './counter.js';

const { failure } = await explore(createStock, { seed: 1, from: '../counter.js' });
writeFileSync('unit/generated.test.js', failure.test);
