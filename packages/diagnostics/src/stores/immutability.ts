import {
  announce,
  createViolation,
  entryOf,
  isObject,
  type RuleStatus,
  type Violation,
  type ViolationFacts,
} from '../../../core/src/index.ts';
import { changesBetween, MAX_CHANGES } from '../evidence/changes.ts';
import { contentsOf, findRoutes, originalOf, stateKindOf, type Contents } from '../evidence/contents.ts';
import { blameWriter } from '../evidence/describe-writes.ts';
import { Overlay } from '../evidence/overlay.ts';
import { isSame } from '../evidence/slots.ts';
import type { Watcher } from '../evidence/watcher.ts';
import type { RecordedWrite } from '../evidence/write-log.ts';
import { context } from '../rules/context.ts';
import { ROOT } from '../rules/route.ts';

/** Whether a series of writes to one key, or to one rearranged collection, leaves it other than it was. */
function leavesChange(writes: readonly RecordedWrite[]): boolean {
  const [first, last] = [writes[0]!, writes.at(-1)!];
  if (!writes.some(({ slot }) => slot.wide)) return !isSame(first.before, last.after);
  const { owner } = last.slot;
  const overlay = new Overlay();
  if (!writes.toReversed().every((write) => overlay.undo(write))) return true;
  const valuesOf = (object: object): unknown[] => [...contentsOf(object, stateKindOf(owner)!)].flat();
  return !isSame(valuesOf(overlay.copies.get(owner)!), valuesOf(owner));
}

/** The last write of each series that leaves a change. */
function lastingWrites(writes: readonly RecordedWrite[]): RecordedWrite[] {
  const rearranged = new Set(writes.flatMap(({ slot }) => (slot.wide ? [slot.owner] : [])));
  const byOwner = new Map<object, Map<unknown, RecordedWrite[]>>();
  for (const write of writes) {
    const { owner, key } = write.slot;
    entryOf(
      entryOf(byOwner, owner, () => new Map()),
      rearranged.has(owner) ? owner : key,
      () => [],
    ).push(write);
  }
  const series = [...byOwner.values()].flatMap((byKey) => [...byKey.values()]);
  return series.filter(leavesChange).map((each) => each.at(-1)!);
}

/** Finds the changes made in place to a state that should only ever be replaced. */
export class Immutability implements RuleStatus {
  readonly name = 'immutable';
  runs = 0;
  readonly timedMs = 0;
  readonly timedRuns = 0;
  /** Those found in the current state. */
  standing: Violation[] = [];
  private readonly watcher: Watcher;
  /** What each object held when it entered the state. */
  private copies = new WeakMap<object, Contents>();
  /** The serial of the first write that has not been judged. */
  private nextWrite = 0;

  constructor(watcher: Watcher) {
    this.watcher = watcher;
  }

  get violation(): Violation | undefined {
    return this.standing.at(-1);
  }

  /** Copies the objects that are new in the state. */
  learn(): void {
    this.runs++;
    const queue: unknown[] = [this.watcher.target];
    const { copies } = this;
    const meet = (value: unknown): unknown => isObject(value) && !copies.has(value) && queue.push(value);
    for (const value of queue) {
      const owner = originalOf(value);
      const kind = stateKindOf(owner);
      if (!owner || !kind || copies.has(owner)) continue;
      const copy = contentsOf(owner, kind);
      copies.set(owner, copy);
      copy.forEach((item, key) => meet(kind === 'set' ? key : item));
    }
  }

  /** Reports the traced writes so far that changed the current state, each with its line. */
  judgeWrites(): void {
    const { watcher } = this;
    const writes = watcher.log.writes.filter(({ serial }) => serial >= this.nextWrite);
    if (!writes.length) return;
    this.nextWrite = watcher.log.mark();
    const owners = writes.map(({ slot }) => slot.owner);
    const current = findRoutes([[ROOT, watcher.target]], owners);
    const lasting = lastingWrites(writes.filter(({ slot }) => current.has(slot.owner)));
    for (const write of lasting.slice(0, MAX_CHANGES)) {
      const facts = blameWriter(watcher, write);
      this.report(facts.write!.path, facts);
    }
    // What was reported, or is no longer in the state, starts afresh.
    for (const owner of new Set(owners)) {
      const kind = stateKindOf(owner);
      if (kind && this.copies.has(owner)) this.copies.set(owner, contentsOf(owner, kind));
    }
  }

  /** The state is about to be replaced, so this is the last chance to find what was changed in it. */
  leaveState(): void {
    this.judgeWrites();
    if (this.runs && (!context.tracer || this.watcher.log.isIncomplete)) this.compare();
    this.standing = [];
  }

  checkInFull(): void {
    this.judgeWrites();
    this.compare();
    this.learn();
  }

  /** Compares all of the current state with its copies. That finds a path, but no line. */
  private compare(): void {
    const { target } = this.watcher;
    const changes = changesBetween(target, target, this.copies);
    if (changes[0]) this.report(changes[0].path, { changes });
    this.copies = new WeakMap();
  }

  private report(path: string, facts: Partial<ViolationFacts>): void {
    const { name, id, operations, timeline } = this.watcher;
    const violation = createViolation({
      kind: 'invariant',
      message: `The state was changed in place: ${path}`,
      subject: name,
      subjectId: id,
      sequence: operations,
      rule: this.name,
      blame: 'writer',
      path,
      ...facts,
    });
    this.standing = [...this.standing.slice(1 - MAX_CHANGES), violation];
    timeline.flush();
    announce(violation);
  }
}
