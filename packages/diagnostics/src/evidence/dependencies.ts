import {
  findDescriptor,
  isTraced,
  locate,
  preview,
  sourceAsWritten,
  type ViolationFacts,
} from '../../../core/src/index.ts';
import type { Fault } from '../rules/fault.ts';
import { routeText, type Route } from '../rules/route.ts';
import type { Rule } from '../rules/rule.ts';
import { isComputedRef, originalOf } from './contents.ts';
import { isNative } from './kind.ts';
import { RuleRun } from './rule-run.ts';
import { MAX_SNAPSHOT_VALUES, Snapshot } from './snapshot.ts';
import { namesAllItReads, namesIn, reachableSource } from './source-names.ts';
import type { RecordedWrite } from './write-log.ts';

const SHOWN_READS = 5;
const COMPARES_IDENTITY = /[!=]==?\s*(?![=\s]|null|undefined|void)|\.(has|get|includes|indexOf|is)\(/;

/** What a failing rule depends on, learned by running it once more. */
export class Dependencies {
  private readonly rule: Rule;
  private readonly target: object;
  private readonly fault: Fault | undefined;
  private rerun: RuleRun | undefined = undefined;
  private knownNames: Set<string> | undefined = undefined;

  constructor(rule: Rule, target: object, fault?: Fault) {
    this.rule = rule;
    this.target = target;
    this.fault = fault;
  }

  /** Undefined for a rule that Holdfast built, which keeps state between its runs and must not see spies. */
  get run(): RuleRun | undefined {
    return this.rule.test.reads === undefined
      ? (this.rerun ??= new RuleRun(this.rule, this.target))
      : undefined;
  }

  /** The rerun, if it failed as the rule did and read only plain data. Only then can an overlay prove something. */
  get transparentRun(): RuleRun | undefined {
    return this.agrees && !this.run!.isOpaque && !this.run!.passedProxy ? this.run : undefined;
  }

  /** The names of the properties and variables that the rule may read. */
  get names(): ReadonlySet<string> {
    if (this.knownNames) return this.knownNames;
    const { test } = this.rule;
    const { run } = this;
    const keys = [...(run?.keysRead.values() ?? [])].flatMap((read) =>
      [...read].filter((key) => typeof key === 'string'),
    );
    const start = [test.reads ?? String(test), ...new Set(keys), ...(run?.usedNames ?? [])].join(' ');
    return (this.knownNames = namesIn(reachableSource(originalOf(this.target) ?? this.target, start)));
  }

  /** Gives a test that is false only for a write which the rule cannot have read. */
  mayReadTest(state: { roots(): [Route, unknown][] }): (write: RecordedWrite) => boolean {
    const { run } = this;
    if (run && this.agrees && !run.isOpaque) return (write) => run.dependsOn(write);
    const source = reachableSource(
      this.target,
      this.rule.name === 'diagnostics' ? 'diagnostics' : this.rule.test,
    );
    if (!run || !isTraced(source) || !namesAllItReads(source) || this.namesComputedValue(state.roots()))
      return () => true;
    return ({ slot }) => {
      const isNamedKey = slot.form === 'name' || (slot.form === 'property' && !Array.isArray(slot.owner));
      return !isNamedKey || this.names.has(String(slot.key));
    };
  }

  /** The last values that the rule read, and where it is written. */
  describe(): Pick<ViolationFacts, 'reads' | 'ruleLocation'> {
    const { rule, run } = this;
    if (!run) return {};
    const ruleLocation = locate(run.firstReadAt);
    const method: unknown = rule.name === 'diagnostics' && findDescriptor(this.target, 'diagnostics')?.value;
    // A spy is not `===` to its original, so the rerun may have failed earlier than the rule did.
    const mayHaveFailedEarly =
      run.lastResultWasSpy && COMPARES_IDENTITY.test(sourceAsWritten(method || rule.test));
    if (!this.agrees || mayHaveFailedEarly) return { ruleLocation };
    const latest = new Map<string, unknown>();
    for (const { route, value } of run.values) {
      const path = routeText(route);
      latest.delete(path);
      latest.set(path, value);
    }
    const reads = [...latest]
      .slice(-SHOWN_READS)
      .map(([path, value]) => ({ path, value: preview(value, path) }));
    return { ruleLocation, ...(reads.length > 0 && { reads }) };
  }

  /** Whether one of the rule's names may be a getter, a method or a computed ref in the state, which reads more. */
  private namesComputedValue(roots: [Route, unknown][]): boolean {
    const { copies, values } = new Snapshot(roots.map(([, root]) => root));
    const isComputed = (owner: object, name: string): boolean => {
      const found = findDescriptor(owner, name);
      const fn: unknown = found && ('value' in found ? found.value : Reflect.get(found, 'get'));
      // The source of the target's own functions has been looked at.
      return isComputedRef(fn) || (typeof fn === 'function' && !isNative(fn) && owner !== this.target);
    };
    const owners = [...copies.keys()];
    return (
      values > MAX_SNAPSHOT_VALUES ||
      [...this.names].some((name) => owners.some((owner) => isComputed(owner, name)))
    );
  }

  private get agrees(): boolean {
    const found = this.run?.fault;
    return !!found && (!this.fault || found.message === this.fault.message);
  }
}
