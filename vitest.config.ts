import { defineConfig } from 'vitest/config';
import { holdfast } from './packages/vite/src/index.ts';
import { sourceAliases } from './source-aliases.ts';

export default defineConfig({
  plugins: [holdfast({ trace: { include: '**/*.traced.*' } })],
  resolve: { alias: sourceAliases },
  ssr: { resolve: { conditions: ['holdfast-source', 'node'] } },
  test: {
    include: ['packages/*/test/**/*.test.ts', 'app/test/**/*.test.ts'],
    setupFiles: ['tools/test-setup.ts'],
    execArgv: ['--expose-gc'],
    // Far from UTC, so that a date handled in local time shows.
    env: { TZ: 'Pacific/Chatham' },
    // The default leaves a core idle, which on a small machine is half.
    maxWorkers: '100%',
    testTimeout: 30_000,
  },
});
