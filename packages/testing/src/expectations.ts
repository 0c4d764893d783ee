import { isMatch } from 'lodash-es';
import { explain, print, type Violation } from '../../core/src/index.ts';

/** Picks violations: by a part of the message, a pattern for it, some fields, or a function. */
export type Matcher =
  string | RegExp | { [K in keyof Violation]?: Partial<Violation[K]> } | ((violation: Violation) => boolean);

const LISTED = 10;

function matches(violation: Violation, matcher: Matcher): boolean {
  if (typeof matcher === 'string') return violation.message.includes(matcher);
  if (matcher instanceof RegExp) return violation.message.search(matcher) >= 0;
  return typeof matcher === 'function' ? matcher(violation) : isMatch(violation, matcher);
}

/** The violations of one test, and which of them it allows or expects. */
export class Expectations {
  readonly violations: Violation[] = [];
  private readonly allowed: Matcher[] = [];
  private readonly expected: Matcher[] = [];

  allow(matcher: Matcher = {}): void {
    this.allowed.push(matcher);
  }

  expect(matcher: Matcher): void {
    this.allowed.push(matcher);
    this.expected.push(matcher);
  }

  unexpected(): Violation[] {
    return this.violations.filter(
      (violation) => !this.allowed.some((matcher) => matches(violation, matcher)),
    );
  }

  unmet(): Matcher[] {
    return this.expected.filter(
      (matcher) => !this.violations.some((violation) => matches(violation, matcher)),
    );
  }

  /** Why the test fails, or undefined if it does not. `describe` words one violation. */
  async complaint(
    describe: (violation: Violation) => string | Promise<string> = explain,
  ): Promise<string | undefined> {
    const unexpected = this.unexpected();
    const listed = new Set(
      await Promise.all(unexpected.slice(0, LISTED).map(async (violation) => describe(violation))),
    );
    const parts = [
      ...(unexpected.length
        ? [
            `Holdfast saw ${unexpected.length} ${unexpected.length === 1 ? 'violation' : 'violations'}:`,
            ...listed,
          ]
        : []),
      ...(unexpected.length > LISTED ? [`… and ${unexpected.length - LISTED} more.`] : []),
      ...this.unmet().map(
        (matcher) => `Holdfast expected a violation that matches ${print(matcher).text}, and saw none.`,
      ),
    ];
    return parts.join('\n\n') || undefined;
  }
}
