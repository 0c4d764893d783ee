import { dataAt, getKnown, isObject } from '../../../../core/src/index.ts';
import { Snapshot } from '../../evidence/snapshot.ts';
import { isPlain, kindOf, nativesOf, putEntry } from '../../evidence/kind.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { untracked } from '../../rules/untracked.ts';
import { knownStandIn, StandIn } from './stand-in.ts';

/** The search for nested proxies gives up after this many values in a row that are none. */
const PATIENCE = 1000;

/** For an object that was built with stand-ins before it was watched, those stand-ins. */
const heldStandIns = new WeakMap<StandIn, WeakSet<object>>();

/** An object must be given an argument in the form in which it holds it, or it would not find it. */
export function noteHeldStandIns(standIn: StandIn): void {
  const copies = untracked(() => new Snapshot(standIn.raw).copies);
  const values = [...copies.values()].flatMap((contents) => [...contents].flat());
  const held = values.filter((value) => knownStandIn(value) && knownStandIn(value)!.raw !== value);
  if (held.length) heldStandIns.set(standIn, new WeakSet(held as object[]));
}

/** Where a value is going. */
interface Destination {
  receiver: StandIn;
  /** Whether tracked proxies stay in place, since writes must go on passing through them. */
  keepsTracked: boolean;
  /** Gets the watched objects that lose their proxies. */
  unwrapped: Watcher[];
}

/** Swaps the proxies inside a value that is new to us, in place: `[...list]` of a watched list is full of them. */
class Unwrapping {
  private readonly root: object;
  private readonly held: WeakSet<object> | undefined;
  private readonly keepsTracked: boolean;
  private readonly unwrapped: Watcher[];
  private patience = PATIENCE;
  /** Most arguments are flat, and need no set. */
  private queue: Set<object> | undefined = undefined;

  constructor(root: object, { receiver, keepsTracked, unwrapped }: Destination) {
    this.held = receiver.owners.self && heldStandIns.get(receiver);
    this.root = root;
    this.keepsTracked = keepsTracked;
    this.unwrapped = unwrapped;
  }

  run(): object {
    const { root } = this;
    if (getKnown(root)) return this.visit(root) as object;
    this.tryScan(root);
    if (this.queue) for (const owner of this.queue) if (this.patience > 0) this.tryScan(owner);
    return root;
  }

  private visit(value: unknown, holder?: object): unknown {
    this.patience--;
    if (!isObject(value)) return value;
    const known = getKnown(value);
    if (!known && value !== this.root) (this.queue ??= new Set()).add(value);
    if (!known || known.raw === value || known.inPlace || this.held?.has(value)) return value;
    if (known instanceof StandIn) {
      const watcher = known.owners.self;
      // A class instance that holds a watched object is its user, and must go on using the watched one.
      if ((this.keepsTracked && known.tracked) || (watcher && holder && !isPlain(holder))) return value;
      if (watcher) this.unwrapped.push(watcher);
    }
    this.patience = PATIENCE;
    return known.raw;
  }

  private tryScan(owner: object): void {
    try {
      this.scan(owner);
    } catch {
      // Another library's proxy may refuse to list its keys. It goes in as it is.
    }
  }

  private scan(owner: object): void {
    const kind = kindOf(owner);
    if (kind === 'array') {
      const list = owner as unknown[];
      for (let index = 0; index < list.length && this.patience > 0; index++) {
        this.replace(list, index);
      }
    } else if (kind === 'map' || kind === 'set') {
      const natives = nativesOf(kind);
      if (!this.holdsProxy(natives.entries.call(owner))) return;
      const entries = [...natives.entries.call(owner)];
      natives.clear.call(owner);
      for (const [key, item] of entries)
        putEntry(kind, owner, this.visit(key), kind === 'map' && this.visit(item));
    } else if (kind === 'object') {
      for (const key of Object.keys(owner)) this.replace(owner, key);
    }
  }

  private replace(owner: object, key: PropertyKey): void {
    const item = dataAt(owner, key);
    const stripped = this.visit(item, Array.isArray(owner) ? undefined : owner);
    if (!Object.is(stripped, item)) Reflect.set(owner, key, stripped);
  }

  private holdsProxy(entries: Iterable<[unknown, unknown]>): boolean {
    for (const [key, item] of entries) {
      if (!Object.is(this.visit(key), key) || !Object.is(this.visit(item), item)) return true;
      if (this.patience <= 0) break;
    }
    return false;
  }
}

/** A value as it should enter the raw state of its receiver. */
export function unwrap<T>(value: T, destination: Destination): T {
  if (!isObject(value) || (typeof value === 'function' && !getKnown(value))) return value;
  return untracked(() => new Unwrapping(value, destination).run()) as T;
}

/** A value as it should be stored in the object behind `receiver`. */
export function toStored<T>(receiver: StandIn, value: T): T {
  if (!isObject(value)) return value;
  const unwrapped: Watcher[] = [];
  const stored = unwrap(value, { receiver, keepsTracked: !receiver.tracked, unwrapped });
  if (unwrapped.length) for (const [watcher] of receiver.owners.all()) watcher.link(unwrapped);
  return stored;
}

/** The form, raw or wrapped, in which a collection holds `value`. The raw one if it holds neither. */
export function heldForm(value: unknown, holds: (form: unknown) => boolean): unknown {
  if (!isObject(value)) return value;
  const original = getKnown(value)?.raw ?? value;
  const wrapped = knownStandIn(value)?.proxy ?? value;
  return wrapped !== original && !holds(original) && holds(wrapped) ? wrapped : original;
}
