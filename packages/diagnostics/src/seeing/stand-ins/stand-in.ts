import { getKnown, isObject, setKnown } from '../../../../core/src/index.ts';
import { kindOf, type Kind } from '../../evidence/kind.ts';
import { context } from '../../rules/context.ts';
import type { Form } from '../../rules/route.ts';
import { currentTurn } from '../../rules/scheduling.ts';
import { Owners } from './owners.ts';

/** Stands for which keys an object has. */
export const KEYS = Symbol();
/** Stands for all of an object's content. */
export const ANYTHING = Symbol();

const DENSE_LIMIT = 10_000;

/** `keys` says that the key came or went. */
export type Change = 'value' | 'keys';

/** Whoever has read an object and wants to hear of its changes. */
export interface Dependents {
  changed(key: unknown, change: Change): void;
}

/** An object, with the proxy that the program uses in its place. There is one, however many ways lead to the object. */
export class StandIn {
  readonly raw: object;
  readonly kind: Kind;
  readonly proxy: object;
  /** Makes the proxies. They hand out children through this module, which therefore cannot import them. */
  readonly create: (standIn: StandIn) => object;
  /** The watched objects whose state it is part of. */
  readonly owners = new Owners();
  /** Set on state that came from `track`, which the object's own code also uses through stand-ins. */
  tracked = false;
  dependents: Dependents | undefined = undefined;

  constructor(raw: object, kind: Kind, create: StandIn['create']) {
    this.raw = raw;
    this.kind = kind;
    this.create = create;
    this.proxy = create(this);
    setKnown(raw, this);
    if (this.proxy === raw) return;
    setKnown(this.proxy, this);
    context.tracer?.alias(this.proxy, raw);
  }
}

export function knownStandIn(value: unknown): StandIn | undefined {
  const known = getKnown(value);
  return known instanceof StandIn ? known : undefined;
}

export function standInOf(value: object, create: StandIn['create']): StandIn | undefined {
  const known = knownStandIn(value);
  if (known || typeof value === 'function') return known;
  const kind = kindOf(value);
  return kind && new StandIn(value, kind, create);
}

export const dependOn = (standIn: StandIn, key: unknown): void => context.reader?.read(standIn, key);

export const markOpaque = (): void => context.reader?.readUnseen();

export const notify = (standIn: StandIn, key: unknown, change: Change): void =>
  standIn.dependents?.changed(key, change);

/** An array's items from `start` on. A sparse array costs what it holds, and not its length. */
function itemsFrom(list: unknown[], start: number): Map<string, unknown> {
  const items = new Map<string, unknown>();
  if (list.length - start > DENSE_LIMIT) {
    for (const key of Object.keys(list)) if (Number(key) >= start) items.set(key, list[Number(key)]);
  } else
    for (let index = start; index < list.length; index++)
      if (index in list) items.set(`${index}`, list[index]);
  return items;
}

/** Call before a tracked array changes from `start` on. The result tells its readers which items did change. */
export function beginArrayChange(standIn: StandIn, start: number): () => void {
  const list = standIn.raw as unknown[];
  const [before, { length }] = [itemsFrom(list, start), list];
  return () => {
    for (const [key, item] of itemsFrom(list, start)) {
      const isNew = !before.has(key);
      if (isNew || !Object.is(before.get(key), item)) notify(standIn, key, isNew ? 'keys' : 'value');
      before.delete(key);
    }
    for (const key of before.keys()) notify(standIn, key, 'keys');
    if (length !== list.length) notify(standIn, 'length', 'keys');
  };
}

/** Whether the object's own code uses the same reference as outsiders do, so that a write may be either's. */
export const isShared = (standIn: StandIn): boolean => standIn.kind === 'date' || standIn.tracked;

/** Hands out a value that was read from `parent`, so that what is done with it is seen. */
export function expose<T>(parent: StandIn, value: T, form: Form, key: unknown): T {
  if (!isObject(value)) return value;
  const child = standInOf(value, parent.create);
  if (!child) markOpaque();
  else if (parent.tracked) child.tracked = true;
  if (child?.kind === 'date') dependOn(child, ANYTHING);

  if (!context.ruleDepth && child) {
    // Inside tracked state, a child keeps the turn in which an outsider entered that state.
    const isEntry = isShared(child) && (!parent.tracked || !!parent.owners.self);
    child.owners.inherit(parent.owners, { form, key, turn: isEntry ? currentTurn() : undefined });
  } else if (!context.ruleDepth && typeof value === 'object') parent.owners.handedOutUnseen(form, key);
  return child ? (child.proxy as T) : value;
}
