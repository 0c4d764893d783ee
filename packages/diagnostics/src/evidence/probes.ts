// A rule that reads a closure, a private field or a getter cannot be run on an overlay of earlier values. To tell
// which of several writes broke such a rule, it is run silently just before and just after each write from outside.
import { isObject } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import type { Judge } from '../rules/judge.ts';
import type { Rule } from '../rules/rule.ts';
import type { Verdicts } from '../rules/verdicts.ts';
import { originalOf } from './contents.ts';
import { Allowance, charge, COST } from './recording.ts';
import { RuleRun } from './rule-run.ts';
import type { RecordedWrite } from './write-log.ts';

const MAX_PROBED_WRITES = 64;
const MAX_READS_TO_CLASSIFY = 5000;
/** In milliseconds a second, for all objects together. */
const probeTime = new Allowance(100);

/** Whether a write may leave a state in which a rule cannot safely run. */
function mayBeHalfWay({ slot, throughThis, after: [value] }: RecordedWrite): boolean {
  // An object's own code may have just cleared a cache, which a rule would fill before the rest has changed.
  if (throughThis || slot.form === 'name' || context.running.length) return true;
  // While a list or a tree is relinked it may have a cycle, which a rule would follow for ever.
  const linked = slot.form === 'property' && !Array.isArray(slot.owner) && originalOf(value);
  return isObject(linked) && Object.hasOwn(linked, slot.key as PropertyKey);
}

/** Runs one object's opaque rules around the writes between two checks. */
export class Probes {
  private readonly judge: Judge;
  /** The rules that a run on spies has shown to be opaque. */
  private readonly opaque = new Set<Rule>();
  private batches = 0;
  private writesLeft = 0;

  constructor(judge: Judge) {
    this.judge = judge;
  }

  /** Call before the first write from outside since the last check. */
  beginBatch(target: object, timing: 'now' | 'soon'): void {
    this.writesLeft = MAX_PROBED_WRITES;
    // What a rule reads may change with the state, so it is asked again in batch 2, 4, 8 and so on. A write that is
    // judged at once is alone in its batch, and is not worth a run of its own.
    if (timing === 'now' || ++this.batches & (this.batches - 1)) return;
    for (const rule of this.judge.rules) {
      if (this.isOpaque(rule)) continue;
      charge(COST.ruleClassified);
      const run = this.judge.runningRules(
        (maxReads) => new RuleRun(rule, target, { maxReads }),
        MAX_READS_TO_CLASSIFY,
      );
      // A rule that compares identities fails on spies, although it holds.
      if (run.isOpaque || (run.fault && !run.wasCutShort && !rule.violation)) this.opaque.add(rule);
    }
  }

  before(): Verdicts | undefined {
    return this.writesLeft-- > 0 ? this.run() : undefined;
  }

  after(write: RecordedWrite): Verdicts | undefined {
    if (this.writesLeft >= 0 && mayBeHalfWay(write)) this.writesLeft = -1;
    return this.writesLeft >= 0 ? this.run() : undefined;
  }

  private isOpaque(rule: Rule): boolean {
    const { test } = rule;
    // A function with no parameter can only read a closure, unless it is a wrapper that passes its arguments on.
    const takesNothing = (): boolean => !test.length && /^[^(]*\(\)/.test(String(test));
    return this.opaque.has(rule) || test.reads !== undefined || takesNothing();
  }

  private run(): Verdicts | undefined {
    const rules = this.judge.rules.filter((rule) => this.isOpaque(rule) && probeTime.spend(rule.typicalMs));
    return rules.length && this.judge.hasTime() ? this.judge.preview(rules) : undefined;
  }
}
