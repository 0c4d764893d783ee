import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, print, printable } from '../../core/src/index.ts';
import { exploreModule, type ExploreOptions, type ExploreResult } from '../../explore/src/index.ts';
import { CommandError } from './command-error.ts';
import { showProgress } from './progress.ts';

interface Manifest {
  type?: string;
  dependencies?: object;
  devDependencies?: object;
}

interface Exports {
  create?: () => object;
  options?: ExploreOptions;
  default?: Exports;
}

function manifestNear(folder: string): Manifest {
  const path = join(folder, 'package.json');
  if (existsSync(path)) return JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, '')) as Manifest;
  return dirname(folder) === folder ? {} : manifestNear(dirname(folder));
}

async function load(file: string): Promise<Required<Omit<Exports, 'default'>>> {
  if (!existsSync(file)) throw new CommandError(printable(`Cannot load ${file}. There is no such file.`));
  const module = (await import(pathToFileURL(file).href).catch((error: NodeJS.ErrnoException) => {
    const hint =
      error.code === 'ERR_UNKNOWN_FILE_EXTENSION' ? ' For TypeScript, set NODE_OPTIONS="--import tsx".' : '';
    throw new CommandError(printable(`Cannot load ${file}. ${messageOf(error)}.${hint}`));
  })) as Exports;
  const { create, options } = module.create && module.options ? module : (module.default ?? module);
  if (typeof create !== 'function' || !options)
    throw new CommandError(
      printable(`${file} must export create and options, the two arguments of explore().`),
    );
  return { create, options };
}

function linesOf({ failure, runs, seed, neverAccepted, stopped, warnings = [] }: ExploreResult): string[] {
  const effort = `${runs.toLocaleString('en')} sequences, seed ${seed}`;
  const notes = warnings.map((warning) => `Note: ${warning}`);
  const never = neverAccepted.length ? `, but ${neverAccepted.join(' and ')} refused every call` : '';
  if (!failure) return [...notes, `Nothing found${never} (${effort}${stopped ? ', out of time' : ''}).`];
  const argumentText = (arg: unknown): string => {
    const { resultOf } = (arg ?? {}) as { resultOf?: number };
    return resultOf === undefined ? print(arg).text : `result of ${resultOf + 1}`;
  };
  return [
    `${failure.message} (${effort}${failure.cutShort ? '; time ran out before it was fully shrunk' : ''})`,
    ...(failure.createArgs ? [`     create(${failure.createArgs.map(argumentText).join(', ')})`] : []),
    ...failure.calls.map(
      ({ method, args }, index) =>
        `${`${index + 1}.`.padStart(4)} ${method}(${args.map(argumentText).join(', ')})`,
    ),
    ...notes,
  ];
}

/** Runs the search that a module exports, and gives the exit code. */
export async function exploreCommand(
  file: string,
  flags: { write?: string; runner?: string; seed?: string },
): Promise<number> {
  const { create, options } = await load(file);
  const target = resolve(flags.write ?? file);
  if (flags.write && existsSync(target) && !readFileSync(target, 'utf8').includes('does not fail with: '))
    throw new CommandError(printable(`${flags.write} exists, and is no generated test. It was left alone.`));
  const manifest = manifestNear(dirname(target));
  const installed = (['vitest', 'jest'] as const).find(
    (name) => name in { ...manifest.dependencies, ...manifest.devDependencies },
  );
  const runner = (flags.runner ?? options.runner ?? installed ?? 'node') as ExploreOptions['runner'];
  const path = relative(dirname(target), file)
    .replaceAll(sep, '/')
    .replace(/^(?!\.\.\/)/, './');
  const commonJs =
    target.endsWith('.cjs') || (target.endsWith('.js') && runner !== 'vitest' && manifest.type !== 'module');
  const result = await exploreModule(
    create,
    {
      ...options,
      runner,
      seed: flags.seed === undefined ? options.seed : Number(flags.seed),
      onProgress: ({ runs, shrinking }) =>
        showProgress(shrinking ? 'Shrinking…' : `${runs.toLocaleString('en')} sequences…`),
    },
    { path, commonJs },
  )
    .catch((error: unknown) => {
      throw error instanceof TypeError ? new CommandError(printable(error.message)) : error;
    })
    .finally(() => showProgress(''));
  console.log(linesOf(result).map(printable).join('\n'));
  if (result.failure && flags.write) {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, result.failure.test);
    console.log(printable(`The test is in ${flags.write}.`));
  }
  return result.ok ? 0 : 1;
}
