import { preview, type Write } from '../../../core/src/index.ts';
import { ROOT, routeText, type Route } from '../rules/route.ts';
import { contentsOf, originalOf, stateKindOf, stepInto, type Contents } from './contents.ts';
import { isPlain, type Kind } from './kind.ts';

export const MAX_CHANGES = 20;
/** A long linked list must not overflow the stack. */
const MAX_DEPTH = 500;

function describeChange(route: Route, before: unknown, after: unknown): Write {
  const path = routeText(route);
  return { path: path || 'state', before: preview(before, path), after: preview(after, path) };
}

/** An array whose length changed, without the items that only moved. */
function withoutMoved(then: Contents, now: Contents): [Contents, Contents] {
  const surplus = (side: Contents, other: Contents): Contents => {
    const counts = new Map<unknown, number>();
    for (const item of other.values()) counts.set(item, (counts.get(item) ?? 0) + 1);
    const isKept = (item: unknown): boolean =>
      !!counts.get(item) && !!counts.set(item, counts.get(item)! - 1);
    return new Map([...side].filter(([, item]) => !isKept(item)));
  };
  return [surplus(then, now), surplus(now, then)];
}

/**
 * What differs between two states, up to `MAX_CHANGES`. `copies` says what objects held before they were changed
 * in place. Without it they are taken to be immutable, so that what the states share is not looked into. `overlay`
 * has objects to read in place of those of `after`.
 */
export function changesBetween(
  before: unknown,
  after: unknown,
  copies?: { get(owner: object): Contents | undefined },
  overlay?: ReadonlyMap<object, object>,
): Write[] {
  const changes: Write[] = [];
  const seen = new Set<object>();

  function compareContents(then: Contents, owner: object, kind: Kind, route: Route, depth: number): void {
    const current = contentsOf(overlay?.get(owner) ?? owner, kind);
    if (kind === 'date') {
      const [was, is] = [then, current].map((side) => new Date([...side.values()][0] as number));
      if (!Object.is(+was!, +is!)) changes.push(describeChange(route, was, is));
      return;
    }
    const resized = kind === 'array' && then.size !== current.size;
    const [old, now] = resized ? withoutMoved(then, current) : [then, current];
    const absent = kind === 'set' ? false : undefined;
    const visit = (key: unknown, was: unknown, is: unknown): void => {
      if (!Object.is(was, is) || (copies && typeof is === 'object'))
        compare(was, is, stepInto(route, owner, kind, key), depth + 1);
    };
    for (const [key, is] of now) visit(key, old.has(key) ? old.get(key) : absent, is);
    for (const [key, was] of old) if (!now.has(key)) visit(key, was, absent);
    if (resized) for (const [key, item] of current) if (!now.has(key)) visit(key, item, item);
  }

  function compare(was: unknown, is: unknown, route: Route, depth: number): void {
    if (changes.length >= MAX_CHANGES || depth > MAX_DEPTH) return;
    const [old, owner] = [originalOf(was), originalOf(is)];
    const kind = stateKindOf(owner);
    const same = Object.is(old ?? was, owner ?? is);
    // A new record or list in the old one's place is compared key by key. A new instance is one change.
    const alike =
      same || (kind === stateKindOf(old) && (kind !== 'object' || (isPlain(old!) && isPlain(owner!))));
    const then = old && kind && alike && (copies?.get(old) ?? (same ? undefined : contentsOf(old, kind)));
    if (!then) return void (same || changes.push(describeChange(route, was, is)));
    if (seen.has(owner!)) return;
    seen.add(owner!);
    compareContents(then, owner!, kind, route, depth);
  }

  compare(before, after, ROOT, 0);
  return changes;
}
