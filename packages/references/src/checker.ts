import { isSecret, MASK, pathStep, print } from '../../core/src/index.ts';
import { comparingFollower, type Follower, type ItemListener } from './changes.ts';
import { groupOf, idFieldOf, idOf, type Declaration } from './declaration.ts';
import { Ledger } from './ledger.ts';
import { eachValue, itemStep, shapeOf, valueAt, type Shape } from './paths.ts';

/** One broken reference, duplicate id or cycle. */
export interface Breach {
  message: string;
  path: string;
  /** Stays the same while the item only moves in an array. */
  identity: string;
  /** The nodes of the graph that it is about. */
  records: { table: string; id: string }[];
}

const MAX_BREACHES = 1000;
const SHOWN_IN_CYCLE = 12;

const placeText = (place: string): string => place.replace(/^\./, '');

function itemAt(collection: unknown, shape: Shape | undefined, key: unknown): unknown {
  if (shape === 'set') return key;
  return shape === 'map'
    ? (collection as Map<unknown, unknown>).get(key)
    : (collection as unknown[])[key as number];
}

/** Checks one reference again and again, at the cost of what has changed. */
export class ReferenceChecker {
  private readonly declaration: Declaration;
  private readonly follow: (listener: ItemListener) => Follower;
  private state:
    { ledger: Ledger; shape: Shape | undefined; holders: Follower; targets: Follower } | undefined;
  private cycles: unknown[][] = [];

  constructor(declaration: Declaration, follow = comparingFollower) {
    this.declaration = declaration;
    this.follow = follow;
  }

  /** `trustsItems` says that the state is immutable, so that an object which was seen before has not changed. */
  check(root: unknown, trustsItems: boolean, subject: string): Breach[] {
    const { declaration } = this;
    const target = valueAt(root, declaration.target);
    const shape = shapeOf(target);
    if (!this.state || this.state.shape !== shape) {
      const field = idFieldOf(declaration.key, shape);
      const ledger = new Ledger(declaration, field, shape === 'record' && !field);
      this.state = {
        ledger,
        shape,
        holders: this.follow(ledger.holders),
        targets: this.follow(ledger.targets),
      };
    }
    const { state } = this;
    const { ledger } = state;
    // If reading the state throws half-way, the ledger cannot be trusted.
    this.state = undefined;
    state.targets(target, trustsItems);
    state.holders(declaration.holders ? valueAt(root, declaration.holders) : [root], trustsItems);
    this.state = state;
    if (ledger.moved.size || this.cycles.length)
      this.cycles = ledger.cyclesFrom([...ledger.moved, ...this.cycles.flat()]);
    ledger.moved.clear();
    if (!ledger.missing.size && !ledger.duplicates.size && !this.cycles.length) return [];
    return [...this.dangling(root, ledger, subject), ...this.inTarget(ledger, shape, subject)].slice(
      0,
      MAX_BREACHES,
    );
  }

  private show(value: unknown): string {
    return isSecret(this.declaration.path) || isSecret(this.declaration.to) ? MASK : print(value).text;
  }

  private recordsOf(steps: string[], id: unknown, subject: string): Breach['records'] {
    return this.show(id) === MASK ? [] : [{ table: groupOf(steps, subject), id: String(id) }];
  }

  private problemOf(value: unknown, ledger: Ledger): string {
    const { to } = this.declaration;
    const target = to || 'the state';
    if (value === null || value === undefined) return `but it is required to refer to ${target}`;
    if (Array.isArray(value)) return `which is not in ${target}. For each item of a list, end the path in .*`;
    const twin = typeof value === 'string' ? (value.trim() ? Number(value) : NaN) : print(value).text;
    const hint = ledger.keysOf.has(twin)
      ? `. It has the ${typeof twin} ${this.show(twin)}, and this is a ${typeof value}`
      : '';
    return `which is not in ${target}${hint}`;
  }

  private dangling(root: unknown, ledger: Ledger, subject: string): Breach[] {
    const { holders, rest, target, required, message, key: keyField } = this.declaration;
    const collection = holders ? valueAt(root, holders) : [root];
    const shape = shapeOf(collection);
    const keys = new Set([...ledger.missing].flatMap((value) => [...ledger.holdersOf.get(value)!]));
    const breaches: Breach[] = [];
    const counts = new Map<string, number>();
    const field = idFieldOf(holders?.join() === target.join() ? keyField : undefined, shape);
    for (const key of shape === 'array' ? [...keys].sort((a, b) => Number(a) - Number(b)) : keys) {
      if (breaches.length >= MAX_BREACHES) break;
      const item = itemAt(collection, shape, key);
      const id = idOf(field, key, item);
      const start = holders ? holders.map(pathStep).join('') + itemStep(shape, key) : '';
      const found = (value: unknown, place: string | undefined): void => {
        const isAbsent = value === null || value === undefined;
        if (!ledger.missing.has(ledger.formOf(value)) || (isAbsent && !required)) return;
        const path = placeText(place!);
        const alike = `${print(id).text} ${print(value).text}`;
        counts.set(alike, (counts.get(alike) ?? 0) + 1);
        breaches.push({
          path,
          identity: `${alike} ${counts.get(alike)}`,
          message:
            message?.(item as never, value) ??
            `${path} is ${this.show(value)}, ${this.problemOf(value, ledger)}.`,
          records: [
            ...(holders && rest.length ? this.recordsOf(holders, id ?? key, subject) : []),
            ...(isAbsent ? [] : this.recordsOf(target, value, subject)),
          ],
        });
      };
      eachValue(item, rest, found, start);
    }
    return breaches;
  }

  private inTarget(ledger: Ledger, shape: Shape | undefined, subject: string): Breach[] {
    const { target, to, path } = this.declaration;
    const placeOf = (key: unknown): string => placeText(target.map(pathStep).join('') + itemStep(shape, key));
    const duplicates = [...ledger.duplicates].map((id): Breach => {
      const places = [...ledger.keysOf.get(id)!].sort((a, b) => Number(a) - Number(b)).map(placeOf);
      return {
        path: places[1]!,
        identity: `twice ${print(id).text}`,
        message: `The id ${this.show(id)} is in ${to || 'the state'} more than once: ${places.slice(0, 5).join(', ')}.`,
        records: this.recordsOf(target, id, subject),
      };
    });
    const cycles = this.cycles.map((keys): Breach => {
      const texts = keys.map((key) => String(ledger.idAt.get(key)));
      const first = texts.indexOf(texts.reduce((least, text) => (text < least ? text : least)));
      const shown = [...keys.slice(first), ...keys.slice(0, first)].slice(0, SHOWN_IN_CYCLE);
      const ids = shown.map((key) => ledger.idAt.get(key));
      const gap = keys.length > shown.length ? [`${keys.length - shown.length} more`] : [];
      return {
        path:
          placeOf(shown[0]) +
          this.declaration.rest
            .filter((step) => step !== '*')
            .map(pathStep)
            .join(''),
        identity: `cycle ${ids.map(String).join()}`,
        message: `${path} forms a cycle: ${[...ids.map((id) => this.show(id)), ...gap, this.show(ids[0])].join(' → ')}.`,
        records: ids.flatMap((id) => this.recordsOf(target, id, subject)),
      };
    });
    return [...duplicates, ...cycles];
  }
}
