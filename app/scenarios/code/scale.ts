import { each, track, watch } from 'holdfast';
import { mapValues } from 'lodash-es';

const TOTAL = 10_000;

type Site = { id: number; parentId: number | null; children: Set<number> };
type Sites = Map<number, Site>;

const rules: Record<string, (site: Site, sites: Sites) => boolean> = {
  'no site is its own parent': (site) => site.parentId !== site.id,
  'every parent exists': ({ parentId }, sites) =>
    parentId === null || sites.has(parentId),
  'every child exists': (site, sites) =>
    [...site.children].every((id) => sites.has(id)),
};

function createOrganizer(way: 'each' | 'full rescan') {
  // The whole difference: track the state, and hand the loop over to each().
  const plain = new Map<number, Site>();
  const sites = way === 'each' ? track(plain) : plain;
  const invariants = mapValues(rules, (rule) =>
    way === 'each'
      ? each(sites, (site) => rule(site, sites))
      : () => [...sites.values()].every((site) => rule(site, sites)),
  );

  return watch(
    {
      addSite(id: number, parentId: number | null) {
        sites.set(id, { id, parentId, children: new Set() });
        if (parentId !== null) sites.get(parentId)!.children.add(id);
      },
    },
    { name: way, invariants, state: () => sites },
  );
}

type Progress = { way: string; added: number; total: number; ms: number };

// The controls below call this.
export async function measure(onProgress: (progress: Progress) => void) {
  for (const way of ['each', 'full rescan'] as const) {
    const organizer = createOrganizer(way);
    let ms = 0;
    for (let added = 0; added < TOTAL;) {
      const start = performance.now();
      for (const end = Math.min(added + 100, TOTAL); added < end; added++) {
        organizer.addSite(added, added ? (added - 1) >> 2 : null);
      }
      ms += performance.now() - start;
      onProgress({ way, added, total: TOTAL, ms });
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
}
