import { explore } from 'holdfast/explore';
import { median, verdict } from './measure.js';
import { plantedBugs } from './planted-bugs.js';

const SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const LIMIT_MS = 2000;
let [foundInAll, falseFindings] = [0, 0];

console.log(`\nexplore, over ${SEEDS.length} seeds, stopped after ${LIMIT_MS} ms`);
for (const [name, { create, calls, shortest }] of Object.entries(plantedBugs)) {
  const [lengths, times] = [[], []];
  for (const seed of SEEDS) {
    const start = performance.now();
    const { failure } = await explore(() => create(true), { calls, seed, timeoutMs: LIMIT_MS });
    times.push(performance.now() - start);
    if (failure) lengths.push(failure.calls.length);
    if (!(await explore(() => create(false), { calls, seed, timeoutMs: LIMIT_MS })).ok) falseFindings++;
  }
  foundInAll += lengths.length;
  const minimal = lengths.filter((length) => length === shortest).length;
  verdict(
    name,
    `found ${lengths.length}; ${minimal} at the minimum of ${shortest} calls, longest ${Math.max(...lengths)}; median ${Math.round(median(times))} ms`,
  );
}
const rate = foundInAll / (SEEDS.length * Object.keys(plantedBugs).length);
verdict('found', `${(100 * rate).toFixed(1)}%, target at least 95%`, rate >= 0.95);
verdict('findings on the correct versions', `${falseFindings}`, !falseFindings);
