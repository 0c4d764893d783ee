import type { Activity, Violation } from '../../core/src/index.ts';

export interface TestParts {
  title: string;
  /** Code that defines `create`. */
  setup: string;
  /** Expressions on `subject`. */
  steps: string[];
  warnings: string[];
  /** The fields of `replay`'s options, as code. */
  options: string[];
  /** Variables that the steps share. */
  variables?: string[];
  runner?: 'vitest' | 'jest' | 'node';
}

const TEST_IMPORTS = {
  vitest: ["import { test } from 'vitest';"],
  node: ["import { test } from 'node:test';"],
  jest: [],
};

const comment = (text: string): string => `// ${text.replace(/[\r\n\u2028\u2029]+/g, ' ')}`;

/** The source of a test that runs these steps on a fresh object. */
export function replayTest({
  title,
  setup,
  steps,
  warnings,
  options,
  variables = [],
  runner = 'vitest',
}: TestParts): string {
  return [
    ...warnings.map(comment),
    ...TEST_IMPORTS[runner],
    "import { replay } from 'holdfast/explore';",
    setup,
    '',
    `test(${JSON.stringify(`does not fail with: ${title.split('\n')[0]!.slice(0, 200)}`)}, async () => {`,
    ...(variables.length ? [`  let ${variables.join(', ')};`] : []),
    '  await replay(create, [',
    ...steps.map((step) => `    ${step}`),
    ...(options.length ? ['  ], {', ...options.map((option) => `    ${option},`), '  });'] : ['  ]);']),
    '});',
    '',
  ].join('\n');
}

function expressionOf({ code }: Activity): string {
  return code.startsWith('delete ') ? `delete subject${code.slice('delete '.length)}` : `subject${code}`;
}

/** A test from the calls and writes that led to a live failure, with what keeps it from being complete. */
export function testFromTimeline(
  violation: Violation,
  timeline: readonly Activity[],
): { source: string; warnings: string[] } {
  const history = timeline
    .filter(({ sequence }) => sequence <= (violation.sequence ?? Infinity))
    .sort((a, b) => a.sequence - b.sequence);
  const missing = (violation.sequence ?? history.at(-1)?.sequence ?? 0) - history.length;
  const inexact = history.filter(({ exact }) => !exact).length;
  const warnings = [
    missing > 0 &&
      `The history was cut: ${missing} earlier or skipped ${missing === 1 ? 'operation is' : 'operations are'} missing.`,
    inexact > 0 &&
      `${inexact} of the steps hold a value that cannot be written as a literal. They are commented out.`,
  ].filter((warning) => warning !== false);

  // Writes in a row stay one step, since only their sum has to keep the rules.
  const groups: Activity[][] = [];
  for (const activity of history) {
    const last = groups.at(-1);
    if (last?.[0]!.kind === 'write' && activity.kind === 'write' && last[0].exact && activity.exact)
      last.push(activity);
    else groups.push([activity]);
  }
  const steps = groups.map((group) => {
    const expressions = group.map(expressionOf);
    if (!group[0]!.exact) return comment(expressions[0]!);
    if (group[0]!.kind === 'call') return `(subject) => ${expressions[0]},`;
    return `(subject) => { ${expressions.join('; ')}; },`;
  });
  const setup = `${comment(`Import a function that returns a new ${violation.subject}, as it was when it was first watched.`)}\nimport { create } from './subject';`;
  return {
    source: replayTest({
      title: violation.message,
      setup,
      steps,
      warnings,
      options: violation.kind === 'assertion' ? ['assertsAreBugs: true'] : [],
    }),
    warnings,
  };
}
