import { pathStep, print, sourceAsWritten } from '../../core/src/index.ts';
import { replayTest } from '../../feed/src/index.ts';
import type { Call, ExploreOptions } from './types.ts';

const LITERAL = { depth: 50, items: 10_000, characters: 1e6, unmasked: true };
const OUR_NAMES = ['assert', 'contract', 'each', 'is', 'ObjectDiagnostics', 'track', 'watch'];

function setupFor(create: () => unknown, from: string | undefined): string {
  if (from !== undefined) {
    const name = /^[A-Za-z_$][\w$]*$/.test(create.name) ? create.name : 'create';
    return `import { ${name === 'create' ? name : `${name} as create`} } from ${JSON.stringify(from)};`;
  }
  // Vitest rewrites imported names; the test needs them as they were written.
  const source = sourceAsWritten(create).replace(/\(0,\s*__vi\w+\.(\w+)\)|__vi\w+__\.(\w+)/g, '$1$2');
  const names = OUR_NAMES.filter((name) => new RegExp(`(?<![.\\w])${name}[.(]`).test(source));
  const imports = names.length ? `import { ${names.join(', ')} } from 'holdfast';\n` : '';
  return `${imports}\n// Import whatever else this uses.\nconst create = ${source};`;
}

export function writeTest(
  create: () => unknown,
  calls: Call[],
  message: string,
  options: ExploreOptions,
): string {
  const printed = calls.map(({ args }) => args.map((arg) => print(arg, LITERAL)));
  const steps = calls.map(({ method }, index) => {
    const args = printed[index]!.map(({ text, exact }) =>
      exact ? text : `undefined /* ${text.replaceAll('*/', '* /')} */`,
    );
    return `(subject) => subject${pathStep(method)}(${args.join(', ')}),`;
  });
  const inexact = printed.flat().some(({ exact }) => !exact);
  const warnings = inexact
    ? ['An argument cannot be written as a literal. Put it in place of its comment.']
    : [];
  return replayTest({
    title: message,
    setup: setupFor(create, options.from),
    steps,
    warnings,
    assertsAreBugs: options.assertsAreBugs,
  });
}
