import { readTree } from './state-tree.ts';
import type { TreePage } from './types.ts';

const ENTRIES_OF_PAGE = 100;

/** Some pages of a value's tree, with their paths. */
export type SavedTree = [path: string[], page: TreePage][];

/** The paths to save, nearest first. Each page that is passed back adds those of its children. */
export function* pathsToSave(
  mostPages: number,
): Generator<[path: string[], limit: number], SavedTree, TreePage> {
  const tree: SavedTree = [];
  const paths: string[][] = [[]];
  for (const path of paths) {
    const page = yield [path, ENTRIES_OF_PAGE];
    tree.push([path, page]);
    for (const { step, expandable } of page.entries)
      if (expandable && paths.length < mostPages) paths.push([...path, step]);
  }
  return tree;
}

/** A value as it is now, for showing later. */
export function saveTree(value: unknown, mostPages: number): SavedTree {
  const paths = pathsToSave(mostPages);
  let next = paths.next();
  while (!next.done) next = paths.next(readTree(value, ...next.value));
  return next.value;
}

/** Undefined if that part was not saved. */
export function savedPage(tree: SavedTree, path: string[], limit: number): TreePage | undefined {
  const page = tree.find(([saved]) => JSON.stringify(saved) === JSON.stringify(path))?.[1];
  if (!page || (limit > ENTRIES_OF_PAGE && page.total > page.entries.length)) return undefined;
  return { ...page, entries: page.entries.slice(0, limit) };
}
