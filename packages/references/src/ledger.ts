import { entryOf, raw } from '../../core/src/index.ts';
import type { ItemListener } from './changes.ts';
import { comparable, idOf, type Declaration } from './declaration.ts';
import { eachValue } from './paths.ts';

const isAbsent = (value: unknown): boolean => value === null || value === undefined;

function addTo(index: Map<unknown, Set<unknown>>, id: unknown, key: unknown): Set<unknown> {
  return entryOf(index, id, () => new Set()).add(key);
}

function removeFrom(index: Map<unknown, Set<unknown>>, id: unknown, key: unknown): void {
  const keys = index.get(id);
  if (keys?.delete(key) && !keys.size) index.delete(id);
}

/** What is known of one reference: who holds which ids, and which ids exist. Each change costs only itself. */
export class Ledger {
  /** The values of each holder, by its key. */
  readonly valuesOf = new Map<unknown, unknown[]>();
  /** The keys of the holders of each value. */
  readonly holdersOf = new Map<unknown, Set<unknown>>();
  /** The keys of the target's items with each id. */
  readonly keysOf = new Map<unknown, Set<unknown>>();
  readonly idAt = new Map<unknown, unknown>();
  /** The values that are held, and are no id. */
  readonly missing = new Set<unknown>();
  readonly duplicates = new Set<unknown>();
  /** The keys at which a new cycle may pass. */
  readonly moved = new Set<unknown>();
  readonly byText: boolean;
  private readonly declaration: Declaration;
  private readonly field: string | undefined;

  constructor(declaration: Declaration, field: string | undefined, byText: boolean) {
    this.declaration = declaration;
    this.field = field;
    this.byText = byText;
  }

  readonly holders: ItemListener = {
    put: (key, item) => {
      const values: unknown[] = [];
      eachValue(item, this.declaration.rest, (value) => {
        if (!isAbsent(value) || this.declaration.required) values.push(this.formOf(value));
      });
      const known = this.valuesOf.get(key) ?? [];
      if (known.length === values.length && known.every((value, index) => value === values[index])) return;
      this.holders.drop(key);
      if (values.length) this.valuesOf.set(key, values);
      if (this.declaration.acyclic) this.moved.add(key);
      for (const value of values) {
        addTo(this.holdersOf, value, key);
        this.review(value);
      }
    },
    drop: (key) => {
      for (const value of this.valuesOf.get(key) ?? []) {
        removeFrom(this.holdersOf, value, key);
        this.review(value);
      }
      this.valuesOf.delete(key);
    },
  };

  readonly targets: ItemListener = {
    put: (key, item) => {
      const id = this.formOf(idOf(this.field, key, item));
      if (this.idAt.get(key) === id) return;
      this.targets.drop(key);
      if (isAbsent(id)) return;
      this.idAt.set(key, id);
      if (this.declaration.acyclic) this.moved.add(key);
      addTo(this.keysOf, id, key);
      this.review(id);
    },
    drop: (key) => {
      const id = this.idAt.get(key);
      if (!this.idAt.delete(key)) return;
      removeFrom(this.keysOf, id, key);
      this.review(id);
    },
  };

  /** A value as the indexes hold it. */
  formOf(value: unknown): unknown {
    return typeof value === 'object' && value ? raw(value) : comparable(value, this.byText);
  }

  /** The cycles that can be reached from these keys, each as the keys along it. */
  cyclesFrom(starts: Iterable<unknown>): unknown[][] {
    const cycles: unknown[][] = [];
    const depthOf = new Map<unknown, number>();
    const nextOf = (key: unknown): unknown[] =>
      (this.valuesOf.get(key) ?? []).flatMap((value) => [...(this.keysOf.get(value) ?? [])]);
    const path: unknown[] = [];
    const waiting = [[...starts]];
    while (waiting.length) {
      if (!waiting.at(-1)!.length) {
        waiting.pop();
        if (path.length) depthOf.set(path.pop(), -1);
        continue;
      }
      const key = waiting.at(-1)!.pop();
      const depth = depthOf.get(key);
      if (depth === undefined) {
        depthOf.set(key, path.push(key) - 1);
        waiting.push(nextOf(key));
      } else if (depth >= 0) cycles.push(path.slice(depth));
    }
    return cycles;
  }

  private review(id: unknown): void {
    const count = this.keysOf.get(id)?.size ?? 0;
    if (!count && this.holdersOf.has(id)) this.missing.add(id);
    else this.missing.delete(id);
    if (count > 1) this.duplicates.add(id);
    else this.duplicates.delete(id);
  }
}
