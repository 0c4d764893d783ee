import { assert, contract, watch } from 'holdfast';
import { cloneDeep } from 'lodash-es';

type Site = { id: number; name: string; parentId: number | null };

export const organizer = createSiteOrganizer()
  .addSite({ id: 1, name: 'HQ', parentId: null })
  .addSite({ id: 2, name: 'North Region', parentId: 1 })
  .addSite({ id: 3, name: 'South Region', parentId: 1 })
  .addSite({ id: 4, name: 'Oslo', parentId: 2 })
  .addSite({ id: 5, name: 'Helsinki', parentId: 2 })
  .addSite({ id: 6, name: 'Lisbon', parentId: 3 })
  .addSite({ id: 7, name: 'Athens', parentId: 3 });

// The bug: this is no copy, but the private state.
const hq = organizer.getSites().get(1)!;
hq.parentId = 100;

interface SiteOrganizer {
  addSite: (site: Site) => SiteOrganizer;
  removeSite: (id: number) => SiteOrganizer;
  moveSite: (id: number, parentId: number) => SiteOrganizer;
  getSites: () => Map<number, Site>;
}

function createSiteOrganizer(): SiteOrganizer {
  const sites = new Map<number, Site & { children: Set<number> }>();
  const parentOf = ({ parentId }: Site) =>
    parentId === null ? undefined : sites.get(parentId);
  const isWithin = (site: Site | undefined, id: number): boolean =>
    !!site && (site.id === id || isWithin(parentOf(site), id));

  const self: SiteOrganizer = {
    getSites: () => sites,

    addSite: contract(
      {
        requires: {
          'the id is new': (site) => !sites.has(site.id),
          'it is not its own parent': (site) => site.parentId !== site.id,
          'the parent exists': (site) =>
            site.parentId === null || sites.has(site.parentId),
        },
        ensures: {
          'the site is stored': (_result, _old, site) => sites.has(site.id),
          'its parent lists it': (_result, _old, site) =>
            parentOf(site)?.children.has(site.id) ?? true,
        },
      },
      function addSite(site: Site) {
        sites.set(site.id, { ...cloneDeep(site), children: new Set() });
        parentOf(site)?.children.add(site.id);
        return self;
      },
    ),

    removeSite: contract(
      {
        requires: {
          'the site exists': (id) => sites.has(id),
          'it has no children': (id) => sites.get(id)!.children.size === 0,
        },
      },
      function removeSite(id: number) {
        parentOf(sites.get(id)!)?.children.delete(id);
        sites.delete(id);
        return self;
      },
    ),

    moveSite: contract(
      {
        requires: {
          'both sites exist': (id, to) => sites.has(id) && sites.has(to),
          'it does not move under itself': (id, to) =>
            !isWithin(sites.get(to), id),
        },
      },
      function moveSite(id: number, to: number) {
        const site = sites.get(id)!;
        parentOf(site)?.children.delete(id);
        site.parentId = to;
        parentOf(site)!.children.add(id);
        return self;
      },
    ),
  };

  return watch(self, {
    name: 'site organizer',
    mode: 'report', // With 'throw', each call throws while a rule is broken.
    invariants: {
      'no site is its own parent'() {
        for (const { id, name, parentId } of sites.values()) {
          assert(id !== parentId, `${name} must not be its own parent.`);
        }
      },
    },
    // The private state, and which of its values are ids. They give the chart.
    state: () => sites,
    references: {
      '*.parentId': {
        to: '',
        name: 'every parent exists',
        message: (site: Site) => `Parent site of ${site.name} must exist.`,
      },
      '*.children.*': { to: '', name: 'every child exists' },
    },
  });
}
