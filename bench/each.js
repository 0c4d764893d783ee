import { throws } from 'node:assert';
import { createRequire } from 'node:module';
import { assert, each, track, watch } from 'holdfast';
import { race, ratio, timed, verdict } from './measure.js';

// Vue's production build, which is its fastest.
const vue = createRequire(import.meta.url)('@vue/reactivity/dist/reactivity.cjs.prod.js');

const rules = {
  notOwnParent: (site) => assert(site.parentId !== site.id, 'A site is not its own parent.'),
  parentExists: (site, sites) =>
    assert(site.parentId === null || sites.has(site.parentId), 'Every parent exists.'),
  childrenExist(site, sites) {
    for (const id of site.children) assert(sites.has(id), 'Every child exists.');
  },
};
const ruleList = Object.values(rules);

function organizer(sites, afterAdd) {
  return {
    addSite(id, parentId) {
      sites.set(id, { id, name: `Site ${id}`, parentId, children: new Set() });
      sites.get(parentId)?.children.add(id);
      afterAdd?.(id);
    },
    count: () => sites.size,
  };
}

const ways = {
  each() {
    const sites = track(new Map());
    const invariants = Object.entries(rules).map(([name, rule]) => [
      name,
      each(sites, (site) => rule(site, sites)),
    ]);
    return watch(organizer(sites), { invariants: Object.fromEntries(invariants) });
  },
  'each, one check for all three'() {
    const sites = track(new Map());
    return watch(organizer(sites), {
      invariants: { all: each(sites, (site) => ruleList.forEach((rule) => rule(site, sites))) },
    });
  },
  'Vue, one effect per site'() {
    const sites = vue.reactive(new Map());
    return organizer(sites, (id) =>
      vue.effect(() => {
        const site = sites.get(id);
        for (const rule of ruleList) rule(site, sites);
      }),
    );
  },
  unchecked: () => organizer(new Map()),
};

function rescanning() {
  const sites = new Map();
  return organizer(sites, () => {
    for (const rule of ruleList) for (const site of sites.values()) rule(site, sites);
  });
}

function budgeted() {
  const sites = new Map();
  const diagnostics = () => {
    for (const rule of ruleList) for (const site of sites.values()) rule(site, sites);
  };
  return watch({ ...organizer(sites), diagnostics }, { budget: 0.1 });
}

/** Each site's parent is a pseudo-random earlier one. */
function fill(create, count) {
  const sites = create();
  for (let id = 0; id < count; id++) sites.addSite(id, id ? (Math.imul(id, 2654435761) >>> 0) % id : null);
  return sites;
}

const adding = (create, count) =>
  timed(() => fill(create, count), { finish: (sites) => sites.count() / count });

for (const [name, create] of Object.entries({ ...ways, rescanning, budgeted }))
  if (name !== 'unchecked') throws(() => fill(create, 5).addSite(9, 99), /parent exists/, name);

const contenders = Object.fromEntries(
  Object.entries(ways).map(([name, create]) => [name, adding(create, 10_000)]),
);
// The microtask that makes up the last skipped check runs before the clock stops.
const ON_A_BUDGET = 'the plain rescan, budget: 0.1';
contenders[ON_A_BUDGET] = adding(budgeted, 10_000);
const times = await race('Add 10,000 sites, with three invariants', 'ms', contenders, 21, 3);
const slow = await race(
  'The same, with a full rescan after each add',
  'ms',
  { rescan: adding(rescanning, 10_000) },
  2,
);
const rescans = times.each.map((_, round) => slow.rescan[round % 2]);
ratio('rescan / each', rescans, times.each);
ratio('the rescan on a budget / unchecked', times[ON_A_BUDGET], times.unchecked, { atMost: 10 });
ratio('Vue / each', times['Vue, one effect per site'], times.each, { atLeast: 1 });
ratio('Vue / each with one check', times['Vue, one effect per site'], times['each, one check for all three']);

const sizes = await race(
  'each at two sizes',
  'ms',
  { small: contenders.each, large: adding(ways.each, 100_000) },
  11,
);
ratio('100,000 sites / 10,000 sites', sizes.large, sizes.small, { atMost: 15 });

async function heapUsed() {
  await new Promise((resolve) => setTimeout(resolve));
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
const kept = [];
for (const [name, create] of Object.entries(ways)) {
  const before = await heapUsed();
  kept.push(fill(create, 50_000));
  verdict(
    `memory per site, ${name}`,
    `${Math.round(((await heapUsed()) - before) / kept.at(-1).count())} bytes`,
  );
}
