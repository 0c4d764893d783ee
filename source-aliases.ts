import { fileURLToPath } from 'node:url';

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Lets the playground and the tests import `holdfast` by name, as users do, and get the source. */
export const sourceAliases = [
  { find: /^holdfast$/, replacement: fromRoot('packages/entries/src/index.ts') },
  { find: /^holdfast\/(?:internal\/)?([\w-]+)$/, replacement: `${fromRoot('packages/entries/src')}/$1.ts` },
];
