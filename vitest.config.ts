import { defineConfig } from 'vitest/config';
import { holdfast } from './packages/vite/src/index.ts';
import { sourceAliases } from './source-aliases.ts';

const project = (name: string, include: string[], traced: string[]) => ({
  plugins: [holdfast({ trace: { include: traced } })],
  resolve: { alias: sourceAliases },
  ssr: { resolve: { conditions: ['holdfast-source', 'node'] } },
  test: {
    name,
    include,
    setupFiles: ['tools/test-setup.ts'],
    execArgv: ['--expose-gc'],
    // Far from UTC, so that a date handled in local time shows.
    env: { TZ: 'Pacific/Chatham' },
    // The default leaves a core idle, which on a small machine is half.
    maxWorkers: '100%',
    testTimeout: 30_000,
  },
});

export default defineConfig({
  test: {
    projects: [
      project('unit', ['packages/*/test/**/*.test.ts', 'app/test/**/*.test.ts'], ['**/*.traced.*']),
      // A file with `.twice.` in its name runs untraced above, and traced here.
      project('traced', ['packages/*/test/**/*.twice.test.ts'], ['packages/*/test/**']),
    ],
  },
});
