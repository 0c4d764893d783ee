import type { Plugin, ResolvedConfig } from 'vite';
import { serveClient } from './dev-server.ts';
import { stripAsserts } from './strip-asserts.ts';
import { tracePlugin, type TraceFilter } from './trace-plugin.ts';

const VIRTUAL_ID = 'virtual:holdfast';
const CLIENT = 'holdfast/internal/vite-client';

/** Options of the Vite plugin. */
export interface HoldfastPluginOptions {
  /** Default `'system'`. */
  theme?: 'system' | 'light' | 'dark';
  /** Leaves `assert(…)` calls in the production build, for one that calls `enableChecks()`. */
  keepAsserts?: boolean;
  /** Whether, or in which files, writes are traced in `vite dev` and Vitest. Default: all outside node_modules. */
  trace?: boolean | TraceFilter;
}

function panelPlugin({ theme }: HoldfastPluginOptions): Plugin {
  let config: ResolvedConfig;
  return {
    name: 'holdfast:panel',
    apply: 'serve',
    // Bundled together, so that the app and the panel share one copy.
    config: () => ({ optimizeDeps: { include: ['holdfast', 'holdfast/panel', CLIENT] } }),
    configResolved(resolved) {
      config = resolved;
    },
    configureServer: serveClient,
    resolveId: (id) => (id === VIRTUAL_ID ? `\0${VIRTUAL_ID}` : undefined),
    load(id) {
      if (id !== `\0${VIRTUAL_ID}`) return undefined;
      const settings = JSON.stringify({ theme, base: config.base, nonce: config.html?.cspNonce });
      return `import { connectToVite } from '${CLIENT}';\nif (typeof document !== 'undefined') connectToVite(import.meta.hot, ${settings});\n`;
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
  return {
    name: 'holdfast:build',
    apply: 'build',
    enforce: 'post',
    // For a framework with no index.html, which imports the module itself.
    resolveId: (id) => (id === VIRTUAL_ID ? `\0${VIRTUAL_ID}` : undefined),
    load: (id) => (id === `\0${VIRTUAL_ID}` ? '' : undefined),
    transform(code) {
      if (keepAsserts || !this.environment.config.isProduction || !/from\s*['"]holdfast['"]/.test(code))
        return undefined;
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
  const workers: Plugin = {
    name: 'holdfast:workers',
    apply: 'build',
    config: () => ({ worker: { plugins: () => [buildPlugin(options)] } }),
  };
  return [panelPlugin(options), tracePlugin(options.trace), buildPlugin(options), workers];
}
