import fc from 'fast-check';
import { explore } from 'holdfast/explore';
import { median, verdict } from './measure.js';
import { plantedBugs } from './planted-bugs.js';
import { realBugs } from './real-bugs.js';
import { peers } from './real-bugs-peer.js';

const SEEDS = Array.from({ length: 20 }, (_, index) => index + 1);
const LIMIT_MS = 2000;
let [foundInAll, falseFindings] = [0, 0];

/** Runs a search once for each seed. It gives the length of what it found, if anything. */
async function overSeeds(search) {
  const found = { lengths: [], times: [] };
  for (const seed of SEEDS) {
    const start = performance.now();
    const length = await search(seed);
    if (length === undefined) continue;
    found.times.push(performance.now() - start);
    found.lengths.push(length);
  }
  return found;
}

const linesOf = (fn) => String(fn).split('\n').length;

for (const [name, { buggy, fixed, search }] of Object.entries(realBugs)) {
  const [create, options] = search(buggy);
  const ours = await overSeeds(
    async (seed) => (await explore(create, { ...options, seed })).failure?.calls.length,
  );
  console.log(
    `\n${name}: ${median(ours.lengths)} calls in ${Math.round(median(ours.times))} ms, at the median`,
  );
  verdict(
    'found',
    `${ours.lengths.length} of ${SEEDS.length}, target at least 19`,
    ours.lengths.length >= 19,
  );
  const [createFixed, fixedOptions] = search(fixed);
  const { failure } = await explore(createFixed, { ...fixedOptions, seed: 1 });
  verdict('the fixed version', failure ? `another bug, in ${failure.calls.length} calls` : 'no finding');
  if (!peers[name]) continue;
  const lines = [linesOf(search), linesOf(peers[name])];
  verdict(
    "lines, against fast-check's",
    `${lines.join(' and ')}, target at most half`,
    2 * lines[0] <= lines[1],
  );
  const theirs = await overSeeds((seed) => {
    const { counterexample } = fc.check(peers[name](buggy), { seed, numRuns: 1000 });
    return counterexample ? [...counterexample[0]].length : undefined;
  });
  verdict('fast-check found', `${theirs.lengths.length}`);
  if (!theirs.lengths.length) continue;
  const times = median(ours.times) / median(theirs.times);
  verdict("time / fast-check's", `${times.toPrecision(2)}×, target at most 3`, times <= 3);
  const lengths = [ours, theirs].map((found) => Math.max(...found.lengths));
  verdict("the longest result, against fast-check's", lengths.join(' and '), lengths[0] <= lengths[1]);
}

console.log(`\nPlanted bugs, over ${SEEDS.length} seeds, stopped after ${LIMIT_MS} ms`);
for (const [name, { create, calls, shortest }] of Object.entries(plantedBugs)) {
  const [lengths, times] = [[], []];
  for (const seed of SEEDS) {
    const start = performance.now();
    const { failure } = await explore(() => create(true), { calls, seed, timeoutMs: LIMIT_MS });
    times.push(performance.now() - start);
    if (failure) lengths.push(failure.calls.length);
    if (!(await explore(() => create(false), { calls, seed, runs: 50 })).ok) falseFindings++;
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
