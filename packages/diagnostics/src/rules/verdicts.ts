import { isFreeOf, type Fault } from './fault.ts';
import type { Rule } from './rule.ts';

/** What some rules found in a run that reported nothing. */
export class Verdicts {
  readonly rules: readonly Rule[];
  /** Absent when all held. */
  private readonly faults: Map<Rule, Fault> | undefined;

  constructor(rules: readonly Rule[], faults: Map<Rule, Fault> | undefined) {
    this.rules = rules;
    this.faults = faults;
  }

  get allHeld(): boolean {
    return !this.faults;
  }

  failed(rule: Rule): boolean {
    return !!this.faults?.has(rule);
  }

  /** Whether the rule was free of this failure. Undefined if it did not run. */
  held(rule: Rule, fault: Fault): boolean | undefined {
    return this.rules.includes(rule) ? isFreeOf(this.faults?.get(rule), fault) : undefined;
  }
}
