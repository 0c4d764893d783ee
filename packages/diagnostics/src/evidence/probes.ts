// A rule with no parameter reads a closure, which no overlay of earlier values can replace. To tell which of several
// writes through a stand-in broke such a rule, it is run silently just before and just after each of them. A stand-in
// runs rules between writes in any case, when they come through its properties. A tracing hook never runs a rule.
import { getKnown } from '../../../core/src/index.ts';
import { context } from '../rules/context.ts';
import type { Judge } from '../rules/judge.ts';
import type { Rule } from '../rules/rule.ts';
import type { Verdicts } from '../rules/verdicts.ts';
import { Allowance } from './recording.ts';
import type { RecordedWrite } from './write-log.ts';

const MAX_PROBED_WRITES = 64;
/** In milliseconds a second, for all objects together. */
const probeTime = new Allowance(100);

/** A rule that `each` or `references` made reads a closure too. */
const mayReadClosure = ({ test }: Rule): boolean => test.reads !== undefined || !test.length;
/** A wrapper with a rest parameter, such as a test's spy, may pass its argument on. */
const surelyReadsClosure = (rule: Rule): boolean =>
  mayReadClosure(rule) && !String(rule.test).split(')', 1)[0]!.includes('...');

/** Whether a write looks like the first step of a change, after which a rule could not safely run. */
function mayBeFirstStep({ slot, verb, after }: RecordedWrite): boolean {
  // It may have emptied a cache or marked it as stale. A rule would fill it before the rest has changed.
  const isCleared = typeof verb === 'object' && verb.method === 'clear';
  const isFlag = slot.form === 'property' && after.length === 1 && (after[0] === true || after[0] == null);
  // It may have made a cycle that the next write breaks. A rule would follow that for ever.
  const linksById = slot.form === 'entry' && Map.prototype.has.call(slot.owner, after[0]);
  const links = after.some((value) => getKnown(value) && !getKnown(value)?.inPlace);
  return isCleared || isFlag || linksById || links || context.running.length > 0;
}

/** Runs one object's rules around the writes between two checks. */
export class Probes {
  private readonly judge: Judge;
  private writesLeft = MAX_PROBED_WRITES;

  constructor(judge: Judge) {
    this.judge = judge;
  }

  /** A write that is judged at once is a lone one, so it is not worth a run of a rule that may not need it. */
  before(timing: 'now' | 'soon'): Verdicts | undefined {
    return this.writesLeft-- > 0
      ? this.run(timing === 'now' ? surelyReadsClosure : mayReadClosure)
      : undefined;
  }

  after(write: RecordedWrite): Verdicts | undefined {
    if (this.writesLeft >= 0 && mayBeFirstStep(write)) this.stop();
    return this.writesLeft >= 0 ? this.run(mayReadClosure) : undefined;
  }

  stop(): void {
    this.writesLeft = -1;
  }

  private run(isWanted: (rule: Rule) => boolean): Verdicts | undefined {
    const rules = this.judge.rules.filter((rule) => isWanted(rule) && probeTime.spend(rule.typicalMs));
    return rules.length && this.judge.hasTime() ? this.judge.runSilently(rules) : undefined;
  }
}
