import { createFilter, type FilterPattern, type Plugin } from 'vite';
import { checkOptions } from '../../core/src/index.ts';
import { isWebKit, RUNTIME, traceFile } from '../../trace/src/index.ts';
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

export function tracePlugin(choice: boolean | TraceFilter | undefined): Plugin {
  const { include, exclude } = typeof choice === 'object' ? choice : ({} as TraceFilter);
  if (typeof choice === 'object') checkOptions('holdfast: trace', choice, ['include', 'exclude']);
  const namesPackages = [include].flat().some((pattern) => String(pattern).includes('node_modules'));
  let isChosen = (_path: string): boolean => false;
  let keepFrames = false;

  return {
    name: 'holdfast:trace',
    apply: 'serve',
    // After the compilers of TypeScript, Vue and Svelte.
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
    transform(code, id) {
      const [file = '', query = ''] = id.split('?');
      const isScript = (SCRIPT.test(file) && !NOT_CODE.test(`?${query}`)) || /html-proxy.*\.js$/.test(query);
      // What Vite has bundled ahead holds Holdfast itself.
      const isPackage =
        file.includes('/node_modules/') && (!namesPackages || /\/node_modules\/\.vite/.test(file));
      if (!isScript || isPackage || isOwnFile(file) || !isChosen(file)) return undefined;
      return traceFile(code, { file, loadRuntime: true, keepFrames, warn: (message) => this.warn(message) });
    },
  };
}
