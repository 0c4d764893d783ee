// What a panel shows of an object's writes: entries on its timeline, and who last wrote each value.
import {
  entryOf,
  locate,
  preview,
  type Preview,
  type SourceLocation,
  type Trace,
} from '../../../core/src/index.ts';
import { routeText, type Route } from '../rules/route.ts';
import { originalOf } from './contents.ts';
import { valueIn, type Held } from './slots.ts';
import { codeOf, type Code, type Entry } from './timeline.ts';
import type { PlannedWrite } from './write-log.ts';

/** The key under which a write to all of an object is filed. */
const WHOLE = Symbol();

export class LastWriters {
  private readonly byOwner = new WeakMap<object, Map<unknown, Trace | undefined>>();

  note({ slot, trace, verb }: PlannedWrite): void {
    const byKey = entryOf(this.byOwner, slot.owner, () => new Map());
    const key = slot.form === 'property' ? String(slot.key) : slot.key;
    const method = typeof verb === 'object' ? verb.method : verb;
    if (!slot.form) byKey.clear();
    if (method === 'delete' || method === 'pop') byKey.delete(key);
    else byKey.set(slot.form ? key : WHOLE, trace);
  }

  find(owner: object, key: unknown): SourceLocation | undefined {
    const byKey = this.byOwner.get(originalOf(owner) ?? owner);
    return locate(byKey?.has(key) ? byKey.get(key) : byKey?.get(WHOLE));
  }
}

/** Call before a write from outside. Call the result after it, to get its entry for the timeline. */
export function beginEntry(
  write: PlannedWrite,
  route: Route,
  objects: 'printed' | 'elided',
): (sequence: number, after: Held) => () => Entry {
  const { slot, via, verb, traced } = write;
  const show = (held: Held): Preview => preview(valueIn(slot, held), routeText(route));
  const before = objects === 'printed' ? show(write.before) : undefined;
  return (sequence, after) => {
    const args = write.args ?? [valueIn(slot, after)];
    const describe = (): Code => codeOf({ owner: via, key: slot.key, verb, args }, objects);
    const early = objects === 'printed' && describe();
    const writes = early ? [{ path: routeText(route), before, after: show(after) }] : undefined;
    return () => {
      const { code, exact } = early || describe();
      // A traced write names the writer's variable, which a generated test does not have.
      return { kind: 'write', sequence, code, exact: exact && !traced, writes };
    };
  };
}
