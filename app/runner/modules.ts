import * as holdfast from 'holdfast';

type Loader = () => Promise<object>;

const ours = (): Promise<object> => Promise.resolve(holdfast);
const is: Loader = () => import('holdfast/is');
const tieIn: Loader = async () => (await import('./on-sqljs.ts')).tieInModule;
const lodash = (): Promise<typeof import('lodash-es')> => import('lodash-es');

/** Loaded on demand, so that knex and sql.js come only to scenarios that use them. */
const MODULES: Record<string, Loader> = {
  holdfast: ours,
  'holdfast/is': is,
  'holdfast/tie-in': tieIn,
  'holdfast/sqljs': () => import('holdfast/sqljs'),
  'holdfast/inspect': () => import('holdfast/inspect'),
  'holdfast/explore': () => import('./watched-explore.ts'),
  'holdfast/infer': () => import('holdfast/infer'),
  'holdfast/zustand': () => import('holdfast/zustand'),
  'fn-arg-validator': is,
  'object-diagnostics': ours,
  'tie-in': tieIn,
  knex: async () => (await import('./on-sqljs.ts')).knexModule,
  lodash: async () => {
    const module = await lodash();
    return { ...module, 'module.exports': Reflect.get(module, 'default') as unknown };
  },
  'lodash-es': lodash,
  'zustand/vanilla': () => import('zustand/vanilla'),
  'fast-check': () => import('fast-check'),
};

/** How to load a module that a scenario names, if the playground has it. */
export function loaderOf(name: string): Loader | undefined {
  if (Object.hasOwn(MODULES, name)) return MODULES[name];
  // As the README of object-diagnostics spells it.
  if (name === 'ObjectDiagnostics') return ours;
  const [, helper] = /^lodash(?:-es)?\/(?!fp\b)(\w+)(?:\.js)?$/.exec(name) ?? [];
  if (helper) return async () => whole((await lodash())[helper as 'map']);
  const [, component] = /^(?:\.\.?|tie-in)\/components\/(user|post|topic)(?:\.js)?$/.exec(name) ?? [];
  if (component) return async () => whole((await import('./forum-components.ts')).componentFile(component));
  return undefined;
}

const whole = (value: unknown): object => (value ? { default: value, 'module.exports': value } : {});

export const notAvailable = (verb: string, name: string): string =>
  `Cannot ${verb} "${name}". The playground has ${Object.keys(MODULES).join(', ')}.`;

/** The modules that the scenario has named. */
export const loaded: Record<string, object> = {};

function require(name: string): unknown {
  if (Object.hasOwn(loaded, name)) return Reflect.get(loaded[name]!, 'module.exports') ?? loaded[name];
  throw new Error(
    loaderOf(name) ? `Write the name in the call, as in require('${name}').` : notAvailable('require', name),
  );
}

const commonJsModule = { exports: {} };

/** What code that was written for Node expects to find. */
export const NODE_GLOBALS = {
  require: Object.assign(require, { main: commonJsModule }),
  module: commonJsModule,
  exports: commonJsModule.exports,
  global: globalThis,
  process: { env: {}, argv: [], exit(): void {}, on(): void {}, nextTick: queueMicrotask.bind(globalThis) },
};
