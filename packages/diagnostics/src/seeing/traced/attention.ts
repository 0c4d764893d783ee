// Which objects' writes are of interest, and to whom.
import { isObject } from '../../../../core/src/index.ts';
import { forEachIn, originalOf, stateKindOf } from '../../evidence/contents.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { label, type Route } from '../../rules/route.ts';

/** That a watcher attends to an object. It holds the watcher weakly, since the object may outlive it. */
export interface Claim {
  readonly watcher: WeakRef<Watcher>;
  /** The call that handed over the value through which the object was first met. */
  readonly leak: Route | undefined;
}

/** What one watcher's own code calls the state that nothing else leads to. */
interface Dossier {
  roots: Map<string, () => unknown>;
  handovers: WeakMap<object, Route>;
}

/** The most objects that one value brings in. */
const MAX_OBJECTS = 200_000;
/** Many instances may lead to one shared graph, which must not be walked for each of them. */
const MAX_CLAIMS = 8;
const MAX_ROOTS = 100;

/** The lists are never changed, so that the objects of one state can share theirs. */
export const claims = new WeakMap<object, readonly Claim[]>();
const dossiers = new WeakMap<Watcher, Dossier>();

function dossierOf(watcher: Watcher): Dossier {
  if (!dossiers.has(watcher)) dossiers.set(watcher, { roots: new Map(), handovers: new WeakMap() });
  return dossiers.get(watcher)!;
}

/** Adds `alone`'s claim to an object, and says whether it is new there. */
export function claim(object: object, alone: readonly [Claim], insist = false): boolean {
  const present = claims.get(object);
  if (present?.some(({ watcher }) => watcher === alone[0].watcher)) return false;
  const others = present?.filter(({ watcher }) => watcher.deref());
  if (others && others.length >= MAX_CLAIMS && !insist) return false;
  claims.set(object, others?.length ? [...others.slice(1 - MAX_CLAIMS), ...alone] : alone);
  return true;
}

/** Claims all that `root` leads to. With `again`, it also looks into what is claimed, for what came there unseen. */
export function attend(watcher: Watcher, root: unknown, leak?: Route, again?: Set<object>): void {
  if (!isObject(root) || (!leak && !again && claims.get(root)?.[0]!.watcher === watcher.reference)) return;
  const alone = [{ watcher: watcher.reference, leak }] as const;
  const queue: object[] = [];

  function meet(value: unknown): void {
    if (
      typeof value !== 'object' ||
      !value ||
      (!again && claims.get(value)?.[0]!.watcher === watcher.reference)
    )
      return;
    const object = originalOf(value);
    if (!object || again?.has(object)) return;
    const isNew = claim(object, alone, value === root);
    if (object !== value) claim(value, alone);
    if (isNew || again?.add(object)) queue.push(object);
    again?.add(object);
  }

  meet(root);
  for (let index = 0; index < queue.length && index < MAX_OBJECTS; index++) {
    const kind = stateKindOf(queue[index]);
    if (kind)
      forEachIn(
        queue[index]!,
        kind,
        kind === 'map' || kind === 'set' ? (value, key) => (meet(key), meet(value)) : meet,
      );
  }
  const handed = leak && originalOf(root);
  if (!handed || handed === originalOf(watcher.target)) return;
  // Whoever handed a value in still has it, whoever else is given it later.
  const { handovers } = dossierOf(watcher);
  if (leak.handedIn || !handovers.get(handed)?.handedIn) handovers.set(handed, leak.leak ?? leak);
}

export function nameRoot(watcher: Watcher, name: string, read: () => unknown): void {
  const { roots } = dossierOf(watcher);
  if (roots.has(name) || roots.size < MAX_ROOTS) roots.set(name, read);
}

export function rootsOf(watcher: Watcher): [Route, unknown][] {
  return [...dossierOf(watcher).roots].map(([name, read]) => [label(name), attempt(read)]);
}

export const handoverOf = (watcher: Watcher, object: object): Route | undefined =>
  dossiers.get(watcher)?.handovers.get(object);

/** A variable may not be set up yet, and an object may lack a private field. */
export function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return undefined;
  }
}
