import { assert, contract, is, watch } from 'holdfast';
import { explore, type Call, type ExploreOptions } from 'holdfast/explore';

type Site = { id: number; parentId?: number | null };

export function createOrganizer() {
  const sites = new Map<number, Site>();
  const hasChildren = (id: number) =>
    [...sites.values()].some((site) => site.parentId === id);

  const organizer = {
    removeSite: contract(
      {
        args: [is.integer],
        requires: {
          'the site exists': (id) => sites.has(id),
          // Nothing here about its children.
        },
      },
      function removeSite(id: number) {
        sites.delete(id);
      },
    ),
    addSite: contract(
      {
        args: [
          is.objectWithProps({
            id: is.integer,
            parentId: is.maybe(is.integer),
          }),
        ],
        requires: {
          'the id is new': ({ id }) => !sites.has(id),
          'the parent exists': ({ parentId }) =>
            parentId == null || sites.has(parentId),
        },
      },
      function addSite(site: Site) {
        sites.set(site.id, site);
      },
    ),
    hasChildren,
  };

  return watch(organizer, {
    name: 'site organizer',
    mode: 'report',
    invariants: {
      'every parent exists'() {
        for (const { id, parentId } of sites.values()) {
          const exists = parentId == null || sites.has(parentId);
          assert(exists, `Parent site of site ${id} must exist.`);
        }
      },
    },
    state: () => sites,
    graph: () => ({
      nodes: [...sites.keys()].map((id) => ({
        id,
        title: `Site ${id}`,
        group: 'site',
      })),
      edges: [...sites.values()].flatMap(({ id, parentId }) =>
        parentId == null ? [] : { from: parentId, to: id },
      ),
    }),
  });
}

// The controls below call these two.
export const search = (onProgress: ExploreOptions['onProgress']) =>
  explore(createOrganizer, { runs: 3000, from: './organizer', onProgress });

export function play(calls: Call[]) {
  const organizer = createOrganizer();
  for (const { method, args } of calls) {
    if (method === 'addSite') organizer.addSite(args[0] as Site);
    else organizer.removeSite(args[0] as number);
  }
}
