import { createFilter, type FilterPattern, type Plugin } from 'vite';
import { checkOptions } from '../../core/src/index.ts';
import { hasImportedLibraries, isWebKit, RUNTIME, traceFile, withImports } from '../../trace/src/index.ts';
import { isOwnFile } from '../../trace/src/node/index.ts';

/** Which files are traced: globs from the project's root, or patterns for the whole path. */
export interface TraceFilter {
  include?: FilterPattern;
  exclude?: FilterPattern;
}

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro)$/;
const NOT_CODE = /[?&](raw|url|inline|type=style|(shared)?worker)\b|lang\.(css|less|s[ac]ss|styl|postcss)/;

/** Whether tracing is on. Unless it is asked for, it stays out of a coverage run, whose branches it would add to. */
function isTracing(choice: boolean | TraceFilter | undefined, config: object): boolean {
  return !!(choice ?? !(config as { test?: { coverage?: { enabled?: boolean } } }).test?.coverage?.enabled);
}

export function tracePlugins(choice: boolean | TraceFilter | undefined): Plugin[] {
  const { include, exclude } = typeof choice === 'object' ? choice : ({} as TraceFilter);
  if (typeof choice === 'object') checkOptions('holdfast: trace', choice, ['include', 'exclude']);
  const namesPackages = [include].flat().some((pattern) => String(pattern).includes('node_modules'));
  let isChosen: ((path: string) => boolean) | undefined;
  let keepFrames = false;

  /** What to do with a module. One that is left out still has its effects, which the hooks must not subscribe. */
  function planFor(id: string): { file: string; librariesOnly: boolean } | undefined {
    const [file = '', query = ''] = id.split('?');
    const isScript = (SCRIPT.test(file) && !NOT_CODE.test(`?${query}`)) || /html-proxy.*\.js$/.test(query);
    // What Vite has bundled ahead holds Holdfast itself.
    const isPackage =
      file.includes('/node_modules/') && (!namesPackages || /\/node_modules\/\.vite/.test(file));
    if (!isChosen || !isScript || isPackage || isOwnFile(file)) return undefined;
    const librariesOnly = !isChosen(file);
    return librariesOnly && file.includes('/node_modules/') ? undefined : { file, librariesOnly };
  }

  const imports: Plugin = {
    name: 'holdfast:trace-imports',
    apply: 'serve',
    enforce: 'post',
    transform(code, id) {
      const plan = planFor(id);
      const extended = plan && withImports(code, plan);
      // Nothing has moved, so the source map stays as it is.
      return extended ? { code: extended, map: null } : undefined;
    },
  };

  const hooks: Plugin = {
    name: 'holdfast:trace',
    apply: 'serve',
    enforce: 'post',
    config: () => (choice === false ? undefined : { optimizeDeps: { include: [RUNTIME] } }),
    configResolved(config) {
      if (!config.isProduction && isTracing(choice, config))
        isChosen = createFilter(include, exclude, { resolve: config.root });
    },
    configureServer(server) {
      server.middlewares.use(({ headers }, _response, next) => {
        // Only WebKit needs this, so the files are done again when it first calls.
        if (!keepFrames && (keepFrames = isWebKit(headers['user-agent']))) server.moduleGraph.invalidateAll();
        next();
      });
    },
    transform: {
      // After every compiler, in whatever order the plugins are listed, and after Vite's own analysis of the
      // imports, whose errors quote the code.
      order: 'post',
      handler(code, id) {
        const plan = planFor(id);
        if (!plan || (plan.librariesOnly && !hasImportedLibraries(code))) return undefined;
        return traceFile(code, {
          ...plan,
          loadRuntime: false,
          keepFrames,
          warn: (message) => this.warn(message),
        });
      },
    },
  };
  return [imports, hooks];
}
