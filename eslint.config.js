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
  references: ['core'],
  diagnostics: ['core', 'is', 'references'],
  database: ['core'],
  sqljs: ['core', 'database'],
  'tie-in': ['core', 'is', 'database'],
  inspect: ['core', 'references', 'database', 'sqljs'],
  trace: ['core'],
  feed: ['core', 'is', 'references'],
  explore: ['core', 'is', 'diagnostics', 'feed'],
  panel: ['core', 'feed'],
  server: ['core', 'feed'],
  vite: ['core', 'feed', 'panel', 'trace', 'server'],
  testing: ['core', 'feed', 'server'],
  cli: ['core', 'database', 'feed', 'inspect', 'explore', 'server'],
};
const PACKAGES = readdirSync(new URL('packages', import.meta.url));

const throughIndex = {
  regex: '^\\.\\./.*/src/(?!([\\w-]+/)?index\\.ts$)(?!.*\\.css$)',
  message: 'Import another package through an index.ts.',
};

function boundary(name, folder = '', ...more) {
  const forbidden = PACKAGES.filter((other) => !MAY_IMPORT[name].includes(other));
  const direction = {
    regex: `^holdfast|^(\\.\\./)+(app/|(${forbidden.join('|')})/src/)`,
    message: `${name} may import only: ${MAY_IMPORT[name].join(', ') || 'nothing'}.`,
  };
  return {
    files: [`packages/${name}/src/${folder}**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [throughIndex, direction, ...more] }] },
  };
}

/** The layers of the diagnostics engine, lowest first. None imports one above it. */
const LAYERS = ['rules', 'evidence', 'seeing', 'incremental', 'stores', 'contracts'];
const WAYS_OF_SEEING = ['stand-ins', 'in-place', 'traced'];

function layer(folder, forbidden) {
  const upwards = {
    regex: `^(\\.\\./)+(${[...forbidden, 'watch', 'tracing', 'engine', 'gate', 'index'].join('|')})(/|\\.ts$)`,
    message: `${folder} may not import: ${forbidden.join(', ') || 'the top of the package'}.`,
  };
  return boundary('diagnostics', `${folder}/`, upwards);
}

const layersAbove = (name) => LAYERS.slice(LAYERS.indexOf(name) + 1);

export default defineConfig(
  { ignores: ['dist', '.cache', 'test-results', 'storyboard', 'e2e/release/0.1.0'] },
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
    // Wrapping methods means taking them from their objects.
    files: ['packages/diagnostics/src/{seeing,stores}/**'],
    rules: { '@typescript-eslint/unbound-method': 'off' },
  },
  {
    files: ['packages/panel/src/views/**', 'packages/entries/src/react.ts', 'app/**'],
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
  {
    files: ['e2e/apps/commonjs/**/*.js'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  PACKAGES.filter((name) => name !== 'entries').map((name) => boundary(name)),
  LAYERS.map((name) => layer(name, layersAbove(name))),
  WAYS_OF_SEEING.map((way) => layer(`seeing/${way}`, [...WAYS_OF_SEEING, ...layersAbove('seeing')])),
);
