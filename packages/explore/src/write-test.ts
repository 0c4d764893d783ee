import { pathStep, print, raw, sourceAsWritten, type AnyFunction } from '../../core/src/index.ts';
import { replayTest } from '../../feed/src/index.ts';
import { copyOf, Handle } from './sequence.ts';
import type { Call, ExploreOptions } from './types.ts';

/** The module that exports a search, as its test imports it. */
export interface SearchModule {
  path: string;
  commonJs: boolean;
}

interface Finding {
  create: AnyFunction;
  subject: object;
  createArgs: unknown[];
  calls: Call[];
  handles: string[];
  message: string;
}

const LITERAL = { depth: 50, items: 10_000, characters: 1e6, unmasked: true };
const KNOWN_IMPORTS = {
  holdfast: ['assert', 'contract', 'each', 'is', 'ObjectDiagnostics', 'track', 'watch'],
  'node:util': ['isDeepStrictEqual'],
  'lodash-es': ['isEqual'],
};
const IS_EXPRESSION = /^(async\s*)?(function\b|class\b|\(|[\w$]+\s*=>)/;

/** A function as an expression: a class by its name, and anything else by its source. */
function codeOf(fn: AnyFunction): string {
  // Vitest rewrites imported names; the test needs them as they were written.
  const source = sourceAsWritten(fn).replace(/\(0,\s*__vi\w+\.(\w+)\)|__vi\w+__\.(\w+)/g, '$1$2');
  if (/^class\b|\[native code\]/.test(source) || fn.prototype instanceof Error) return fn.name;
  return IS_EXPRESSION.test(source) ? source : `Object.values({ ${source} })[0]`;
}

function ruleFields({
  model,
  invariants,
  compare,
  refusals,
  assertsAreBugs,
  hangMs,
}: ExploreOptions): string[] {
  const rules = Object.entries(invariants ?? {}).map(
    ([name, test]) => `${JSON.stringify(name)}: ${codeOf(test)}`,
  );
  return [
    model && `model: ${codeOf(model)}`,
    invariants && `invariants: { ${rules.join(', ')} }`,
    compare && `compare: ${codeOf(compare)}`,
    refusals && `refusals: [${refusals.map((refusal) => codeOf(refusal as AnyFunction)).join(', ')}]`,
    assertsAreBugs && 'assertsAreBugs: true',
    hangMs && `hangMs: ${hangMs}`,
  ].filter((field) => typeof field === 'string');
}

function setupFor(create: AnyFunction, from: string | undefined, fields: string[]): string {
  const source = from === undefined ? codeOf(create) : '';
  const copied = [source, ...fields].join('\n');
  const lines = Object.entries(KNOWN_IMPORTS).flatMap(([module, known]) => {
    const names = known.filter((name) => new RegExp(`(?<![.\\w])${name}[.(]`).test(copied));
    return names.length ? `import { ${names.join(', ')} } from '${module}';` : [];
  });
  if (from === undefined)
    return [...lines, '', '// Import whatever else this uses.', `const create = ${source};`].join('\n');
  const name = /^[A-Za-z_$][\w$]*$/.test(create.name) ? create.name : 'create';
  return [
    ...lines,
    `import { ${name === 'create' ? name : `${name} as create`} } from ${JSON.stringify(from)};`,
  ].join('\n');
}

const asCommonJs = (source: string): string =>
  source.replace(/^import (\{.*\}) from (.*);$/gm, 'const $1 = require($2);');

export function writeTest(
  finding: Finding,
  options: ExploreOptions,
  module: SearchModule | undefined,
): string {
  const { create, subject, createArgs, calls, handles, message } = finding;
  const variables = new Map<number, string>();
  let isExact = true;
  // A handle is printed as text that nothing else can be, and then replaced by its variable.
  const marker = `handle ${Math.random()} `;
  function literal(arg: unknown): string {
    const [marked] = copyOf([arg], (value) =>
      value instanceof Handle ? marker + value.resultOf : undefined,
    );
    const { text, exact } = print(marked, LITERAL);
    isExact &&= exact;
    if (!exact) return `undefined /* ${text.replaceAll('*/', '* /')} */`;
    return text.replace(new RegExp(`"${marker}(\\d+)"`, 'g'), (_, index: string) => {
      const name = `${calls[+index]!.method.replace(/[^\w$]|^\d/g, '_')}${+index + 1}`;
      variables.set(+index, name);
      return name;
    });
  }

  const expressions = calls.map(({ method, args }) => {
    const isMethod = typeof Reflect.get(raw(subject), method) === 'function';
    return `subject${pathStep(method)}${isMethod ? `(${args.map(literal).join(', ')})` : ''}`;
  });
  const steps = expressions.map((expression, index) =>
    variables.has(index)
      ? `async (subject) => (${variables.get(index)} = await ${expression}),`
      : `(subject) => ${expression},`,
  );
  const rules = module ? ['...options'] : ruleFields(options);
  const source = replayTest({
    title: message,
    runner: options.runner,
    setup: module
      ? `import { create, options } from ${JSON.stringify(module.path)};`
      : setupFor(create, options.from, rules),
    variables: [...variables.values()],
    steps,
    options: [
      ...rules,
      ...(createArgs.length ? [`args: [${createArgs.map(literal).join(', ')}]`] : []),
      ...(handles.length ? [`handles: ${JSON.stringify(handles)}`] : []),
    ],
    warnings: isExact ? [] : ['An argument cannot be written as a literal. Put it in place of its comment.'],
  });
  return module?.commonJs ? asCommonJs(source) : source;
}
