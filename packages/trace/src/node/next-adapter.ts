// Next bundles a server's code before Node sees it, so only its bundler can trace that. Next loads this file by the
// variable NEXT_ADAPTER_PATH, which is the one way to add a loader without a change to the project.
import { createRequire } from 'node:module';
import { join } from 'node:path';

interface WebpackConfig {
  module: { rules: object[] };
}

interface NextConfig {
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: object) => WebpackConfig) | null;
}

const LOADER = 'holdfast/loader';

function hasLoader(folder: string): boolean {
  try {
    return !!createRequire(join(folder, 'index.js')).resolve(LOADER);
  } catch {
    return false;
  }
}

function modifyConfig(
  config: NextConfig,
  { phase, projectDir }: { phase: string; projectDir?: string },
): NextConfig {
  const { turbopack, webpack } = config;
  const isTracedAlready =
    JSON.stringify(turbopack ?? {}).includes(LOADER) || String(webpack).includes(LOADER);
  if (phase !== 'phase-development-server' || isTracedAlready || !hasLoader(projectDir ?? process.cwd()))
    return config;
  if (process.env.TURBOPACK) {
    const rule = { condition: { not: 'foreign' }, loaders: [LOADER] };
    return {
      ...config,
      turbopack: { ...turbopack, rules: { ...turbopack?.rules, '*.{tsx,ts,jsx,js,mjs}': rule } },
    };
  }
  return {
    ...config,
    webpack(given, context) {
      const result = webpack?.(given, context) ?? given;
      result.module.rules.push({ test: /\.[cm]?[jt]sx?$/, enforce: 'post', loader: LOADER });
      return result;
    },
  };
}

export default { name: 'Holdfast', modifyConfig };
