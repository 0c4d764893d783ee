import { isObject, isSecret, MASK, recordNodeId, type ObjectGraph } from '../../core/src/index.ts';
import { groupOf, idFieldOf, idOf, type Declaration } from './declaration.ts';
import { childOf, EACH, eachValue, listingOf, shapeOf, valueAt } from './paths.ts';

const TITLE_FIELDS = ['title', 'name', 'label', 'text', 'username', 'email'];

export interface ReferenceGraph {
  nodes: (ObjectGraph['nodes'][number] & { id: string; key: string; ghost?: boolean })[];
  edges: (ObjectGraph['edges'][number] & { inferred?: boolean })[];
}

/** The items that references join, with a ghost for each that is missing. */
export function referenceGraph(
  root: unknown,
  declarations: readonly Declaration[],
  subject: string,
  inferred: boolean,
): ReferenceGraph {
  const nodes = new Map<string, ReferenceGraph['nodes'][number]>();
  const edges: ReferenceGraph['edges'] = [];
  const joined = new Set<string>();
  const textOf = (id: unknown, hidden: boolean): string => (hidden ? MASK : String(id));

  /** Adds a collection's items, and gives each with its node's id. */
  function addItems(steps: string[], hidden: boolean): [node: string, item: unknown][] {
    const group = groupOf(steps, subject);
    const collection = valueAt(root, steps);
    const field = idFieldOf(declarations.find(({ to }) => to === steps.join('.'))?.key, shapeOf(collection));
    const { keys, items } = listingOf(collection);
    return items.map((item, index) => {
      const key = textOf(idOf(field, keys[index], item) ?? keys[index], hidden);
      const id = recordNodeId(group, key);
      const title = TITLE_FIELDS.map((name) => childOf(item, name)).find(
        (text) => typeof text === 'string' && text,
      );
      nodes.set(id, {
        id,
        key,
        group,
        title: (title as string) ?? `#${key}`,
        fields: isObject(item) ? item : undefined,
      });
      return [id, item];
    });
  }

  for (const { path, to, steps, holders, rest, target } of declarations) {
    const hidden = isSecret(path) || isSecret(to);
    const group = groupOf(target, subject);
    addItems(target, hidden);
    const isInItems = !!holders && rest.length > 0;
    const label = (isInItems ? rest : steps).filter((step) => step !== EACH).join('.');
    const own = recordNodeId('state', label);
    if (!isInItems) nodes.set(own, { id: own, key: '', group: 'state', title: label });
    for (const [holder, item] of isInItems ? addItems(holders, false) : [[own, root] as const]) {
      eachValue(item, isInItems ? rest : steps, (value) => {
        if (value === null || value === undefined) return;
        const key = textOf(value, hidden);
        const id = recordNodeId(group, key);
        if (!nodes.has(id))
          nodes.set(id, { id, key, group, title: 'missing', ghost: true, broken: 'This does not exist.' });
        // A list holds its items, where a single id names a parent. Two references that mirror each other are one edge.
        const isList = steps.at(-1) === EACH;
        const [from, end] = isList ? [holder, id] : [id, holder];
        joined.add(`${isList} ${from}${end}`);
        if (!joined.has(`${!isList} ${from}${end}`))
          edges.push({ from, to: end, label: isInItems ? label : '', inferred });
      });
    }
  }
  return { nodes: [...nodes.values()], edges };
}
