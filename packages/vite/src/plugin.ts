import { version, type Plugin, type ResolvedConfig } from 'vite';
import type { Corner } from '../../panel/src/index.ts';
import { serveClient } from './dev-server.ts';
import { followServerSide } from './server-side.ts';
import { stripAsserts } from './strip-asserts.ts';
import { tracePlugins, type TraceFilter } from './trace-plugin.ts';

const VIRTUAL_ID = 'virtual:holdfast';
const CLIENT = 'holdfast/internal/vite-client';

/** Options of the Vite plugin. */
export interface HoldfastPluginOptions {
  /** Default `'system'`. */
  theme?: 'system' | 'light' | 'dark';
  /** The badge's corner, or false for no badge: Alt+Shift+H still opens the panel. Default `'bottom-right'`. */
  badge?: boolean | Corner;
  /** Leaves `assert(…)` calls in the production build, for one that calls `enableChecks()`. */
  keepAsserts?: boolean;
  /** Whether, or in which files, writes are traced in `vite dev` and Vitest. Default: all outside node_modules. */
  trace?: boolean | TraceFilter;
}

function panelPlugin({ theme, badge }: HoldfastPluginOptions): Plugin {
  let config: ResolvedConfig;
  let stopFollowing: (() => void) | undefined;
  return {
    name: 'holdfast:panel',
    apply: 'serve',
    // Bundled together, so that the app and the panel share one copy.
    config: () => ({ optimizeDeps: { include: ['holdfast', 'holdfast/panel', CLIENT] } }),
    configResolved(resolved) {
      config = resolved;
    },
    async configureServer(server) {
      serveClient(server);
      // Vitest's tests do not run in its server, and have holdfast/vitest.
      if (!process.env.VITEST) stopFollowing = await followServerSide(server);
    },
    closeBundle: () => stopFollowing?.(),
    resolveId: (id) => (id === VIRTUAL_ID ? `\0${VIRTUAL_ID}` : undefined),
    load(id) {
      if (id !== `\0${VIRTUAL_ID}`) return undefined;
      // A test's page is not the app's, and the badge could cover what the test clicks.
      if (process.env.VITEST) return '';
      const settings = JSON.stringify({ theme, badge, base: config.base, nonce: config.html?.cspNonce });
      return `import { connectToVite } from '${CLIENT}';\nif (typeof document !== 'undefined') connectToVite(import.meta.hot, ${settings}, import.meta.url);\n`;
    },
    transformIndexHtml: () => [
      // First, so that it hears the failures of the app's first lines.
      {
        tag: 'script',
        attrs: { type: 'module', src: `${config.base}@id/__x00__${VIRTUAL_ID}` },
        injectTo: 'head-prepend',
      },
    ],
  };
}

function buildPlugin({ keepAsserts }: HoldfastPluginOptions): Plugin {
  let isProduction = false;
  return {
    name: 'holdfast:build',
    apply: 'build',
    enforce: 'post',
    configResolved: (config) => void ({ isProduction } = config),
    // For a framework with no index.html, which imports the module itself.
    resolveId: (id) => (id === VIRTUAL_ID ? `\0${VIRTUAL_ID}` : undefined),
    load: (id) => (id === `\0${VIRTUAL_ID}` ? '' : undefined),
    transform(code) {
      if (keepAsserts || !isProduction || !/from\s*['"]holdfast['"]/.test(code)) return undefined;
      const { result, enablesChecks } = stripAsserts(code, this.parse(code));
      if (enablesChecks)
        this.warn(
          'This build calls enableChecks(), but its assert() calls are removed. Pass { keepAsserts: true } to holdfast().',
        );
      return result;
    },
  };
}

/** Adds the Holdfast panel to `vite dev`, and removes `assert(…)` calls from a production build. */
export function holdfast(options: HoldfastPluginOptions = {}): Plugin[] {
  if (parseInt(version) < 5)
    throw new Error(
      `holdfast/vite needs Vite 5 or later, and this is ${version}. With this one, call mountPanel() from holdfast/panel.`,
    );
  const workers: Plugin = {
    name: 'holdfast:workers',
    apply: 'build',
    config: () => ({ worker: { plugins: () => [buildPlugin(options)] } }),
  };
  return [panelPlugin(options), ...tracePlugins(options.trace), buildPlugin(options), workers];
}
