// With no message, `node:assert` quotes the failing expression. It finds that in the file on disk, by the call's
// column, so nothing may be inserted in front of such a call on its line.
import { moduleOf, type Candidate, type Findings } from './find-writes.ts';
import type { Host } from './scopes.ts';
import type { Node } from './syntax.ts';

const ASSERT_MODULE = /^(node:)?assert(\/strict)?$/;

/** The text before a call of `node:assert`, on its line. */
interface Stretch {
  start: number;
  end: number;
  host: Host;
}

export class AssertLines {
  private readonly stretches: Stretch[] = [];

  constructor({ links, requires, plainCalls }: Findings, code: string) {
    const specifiers = [
      ...links.map(({ source }) => source),
      ...requires.map(({ node }) => node.arguments[0]),
    ];
    if (!specifiers.some((specifier) => ASSERT_MODULE.test(String(specifier?.value)))) return;
    for (const { node, scope } of plainCalls) {
      if (!ASSERT_MODULE.test(moduleOf(node.callee, scope) ?? '')) continue;
      this.stretches.push({
        start: code.lastIndexOf('\n', node.start) + 1,
        end: node.callee.end,
        host: scope.host,
      });
    }
  }

  /** Whether text at this place would move such a call. */
  covers(at: number): boolean {
    return this.stretches.some(({ start, end }) => at >= start && at <= end);
  }

  /** Whether tracing a write would. */
  forbids({ outer, scope }: Candidate): boolean {
    const body = scope.host.node.body as Node;
    // An arrow function that is one expression gets its variables in front.
    if (scope.host.node.expression && this.covers(body.start)) return true;
    return this.stretches.some(
      ({ start, end, host }) =>
        outer.start <= end &&
        outer.end >= start &&
        (outer.start >= start || outer.end <= end || host === scope.host),
    );
  }
}
