import {
  announce,
  createViolation,
  isObject,
  type RuleStatus,
  type Violation,
  type ViolationFacts,
} from '../../../../core/src/index.ts';
import { blameWriter } from '../../evidence/blame.ts';
import { changesBetween, MAX_CHANGES } from '../../evidence/changes.ts';
import { contentsOf, findRoutes, originalOf, stateKindOf, type Contents } from '../../evidence/contents.ts';
import { lastingWrites } from '../../evidence/culprit.ts';
import type { Watcher } from '../../evidence/watcher.ts';
import { ROOT } from '../../rules/route.ts';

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
    watcher.judge.otherRules = [this];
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
    const writes = watcher.log.writes.filter(({ serial }) => serial! >= this.nextWrite);
    if (!writes.length) return;
    this.nextWrite = watcher.log.mark();
    const owners = writes.map(({ slot }) => slot.owner);
    const current = findRoutes([[ROOT, watcher.target]], owners);
    const lasting = lastingWrites(writes.filter(({ slot }) => current.has(slot.owner)));
    for (const shown of lasting.slice(0, MAX_CHANGES)) {
      const facts = blameWriter(watcher, shown);
      this.report(facts.write!.path, facts);
    }
    // What was reported, or is no longer in the state, starts afresh.
    for (const owner of owners) {
      const kind = stateKindOf(owner);
      if (kind && this.copies.has(owner)) this.copies.set(owner, contentsOf(owner, kind));
    }
  }

  /** Compares all of the current state with its copies. That finds a path, but no line. */
  compare(): void {
    const { target } = this.watcher;
    const changes = changesBetween(target, target, this.copies);
    if (changes[0]) this.report(changes[0].path, { changes });
    this.copies = new WeakMap();
  }

  private report(path: string, facts: Partial<ViolationFacts>): void {
    const { judge, timeline } = this.watcher;
    const violation = createViolation({
      kind: 'invariant',
      message: `The state was changed in place: ${path}`,
      subject: judge.name,
      subjectId: judge.id,
      sequence: judge.operations,
      rule: this.name,
      blame: 'writer',
      path,
      ...facts,
    });
    this.standing = [...this.standing.slice(1 - MAX_CHANGES), violation];
    timeline.flush();
    announce(violation, false);
  }
}
