import {
  after,
  isObject,
  isSecret,
  locate,
  MASK,
  print,
  publish,
  REPLAY_LIMITS,
  type Activity,
  type Trace,
} from '../../../core/src/index.ts';
import { keepingRegExpState } from '../rules/regexp-state.ts';
import { extend, isRunnable, routeCode, type Route } from '../rules/route.ts';
import { Allowance, charge, COST, hasRoomForDetail } from './recording.ts';
import type { Verb } from './write-log.ts';

export type Entry = Omit<Activity, 'subjectId' | 'location' | 'time'>;
export type Code = Pick<Activity, 'code' | 'exact'>;

/** Past this rate only the latest entries are kept, and sent at a failure or a little later. */
const ENTRIES_PER_SECOND = 500;
const HELD_BACK = 20;
const HOLD_MS = 200;

/** Values as an argument list. They are masked if `owner`, the path or method that takes them, names a secret. */
function listCode(values: readonly unknown[], owner: unknown, objects: 'printed' | 'elided'): Code {
  if (values.length && isSecret(owner)) return { code: MASK, exact: false };
  const printed = values
    .slice(0, REPLAY_LIMITS.items)
    .map((value) =>
      objects === 'printed' || !isObject(value) ? print(value, REPLAY_LIMITS) : { text: '…', exact: false },
    );
  const exact = printed.length === values.length && printed.every((value) => value.exact);
  return { code: printed.map((value) => value.text).join(', '), exact };
}

/** An operation as code. Objects are `elided` if it is described later, when they may have changed. */
export function codeOf(
  { owner, key, verb, args }: { owner: Route; key?: unknown; verb: Verb; args: readonly unknown[] },
  objects: 'printed' | 'elided',
): Code {
  const isCall = typeof verb === 'object';
  const isPrivate = typeof key === 'string' && /^#\w+$/.test(key);
  const target = routeCode(
    extend(owner, isPrivate && !isCall ? 'name' : 'property', isCall ? verb.method : key),
  );
  const values = listCode(args, typeof key === 'string' ? `${target}.${key}` : target, objects);
  const exact = values.exact && isRunnable(target) && verb !== 'define';
  if (isCall) return { code: `${target}(${values.code})`, exact };
  return { code: verb === 'delete' ? `delete ${target}` : `${target} = ${values.code}`, exact };
}

/** Sends one object's calls and writes to the stream, at a rate that leaves a hot loop fast. */
export class Timeline {
  private readonly subjectId: string;
  private readonly allowance = new Allowance(ENTRIES_PER_SECOND);
  private heldBack: { entry: () => Entry; at: Trace | undefined; time: number }[] = [];
  private waiting = false;

  constructor(subjectId: string) {
    this.subjectId = subjectId;
  }

  add(entry: () => Entry, at: Trace | undefined): void {
    if (this.heldBack.push({ entry, at, time: Date.now() }) > 2 * HELD_BACK)
      this.heldBack.splice(0, HELD_BACK);
    if (hasRoomForDetail() && this.allowance.spend()) this.flush();
    else if (!this.waiting) {
      this.waiting = true;
      const timer = after(() => ((this.waiting = false), this.flush()), HOLD_MS);
      timer.unref?.();
    }
  }

  flush(): void {
    const { subjectId } = this;
    keepingRegExpState(() => {
      for (const { entry, at, time } of this.heldBack.splice(0).slice(-HELD_BACK)) {
        charge(COST.timelineEntry);
        publish({ type: 'activity', activity: { ...entry(), subjectId, location: locate(at), time } });
      }
    });
  }
}
