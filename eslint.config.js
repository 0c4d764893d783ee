import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The packages that each may import. docs/architecture.md explains the direction. */
const MAY_IMPORT = {
  core: [],
  is: ['core'],
  diagnostics: ['core', 'is'],
  database: ['core'],
  sqljs: ['core', 'database'],
  'tie-in': ['core', 'is', 'database'],
  inspect: ['core', 'database', 'sqljs'],
  source: ['core', 'is'],
  explore: ['core', 'is', 'diagnostics', 'source'],
  // The panel loads its views lazily, which this rule does not count.
  panel: ['core', 'source'],
  'panel-ui': ['core', 'source', 'panel'],
  'source-map': ['core', 'source'],
  vite: ['core', 'source', 'source-map'],
  'vite-client': ['core', 'source', 'panel'],
  testing: ['core'],
  storyboard: [],
  playwright: ['core', 'source', 'source-map', 'testing', 'storyboard'],
  cli: ['core', 'inspect'],
};
const PACKAGES = readdirSync(new URL('packages', import.meta.url));

const throughIndex = {
  regex: '^\\.\\./.*/src/(?!index\\.ts$)(?!.*\\.css$)',
  message: 'Import another package through its index.ts.',
};

function boundary(name) {
  const forbidden = PACKAGES.filter((other) => !MAY_IMPORT[name].includes(other));
  const direction = {
    regex: `^holdfast|^(\\.\\./)+(app/|(${forbidden.join('|')})/src/)`,
    message: `${name} may import only: ${MAY_IMPORT[name].join(', ') || 'nothing'}.`,
  };
  return {
    files: [`packages/${name}/src/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [throughIndex, direction] }] },
  };
}

export default defineConfig(
  { ignores: ['dist', '.cache', 'test-results', 'storyboard'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['packages/*/src/**/*.{ts,tsx}', 'app/**/*.{ts,tsx}'],
    ignores: ['app/test/**'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-restricted-imports': ['error', { patterns: [throughIndex] }],
    },
  },
  {
    files: ['packages/panel-ui/src/**', 'packages/entries/src/react.ts', 'app/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  {
    // The scenarios are written as a user would write them.
    files: ['app/scenarios/code/*'],
    rules: {
      'prefer-rest-params': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { args: 'none' }],
      '@typescript-eslint/explicit-module-boundary-types': 'off',
    },
  },
  PACKAGES.filter((name) => name !== 'entries').map(boundary),
);
