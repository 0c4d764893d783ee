import { fileURLToPath } from 'node:url';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { sourceAliases } from './source-aliases.ts';

export default defineConfig({
  // Relative, so that the built site works from any sub-path.
  base: './',
  plugins: [react()],
  resolve: {
    alias: [
      ...sourceAliases,
      { find: '#platform', replacement: fileURLToPath(new URL('dist/browser/platform.js', import.meta.url)) },
    ],
  },
  worker: {
    format: 'es',
    // WebKit runs a worker's entry a second time when a lazy chunk imports from it, so what they share is a chunk.
    rolldownOptions: {
      output: {
        codeSplitting: { groups: [{ name: 'worker-body', tags: ['$initial'], test: /(?<!-worker\.ts)$/ }] },
      },
    },
  },
  optimizeDeps: { entries: ['index.html', 'app/**/*worker.ts'] },
  build: {
    outDir: 'dist/playground',
    // The second is the page of `holdfast run` and `holdfast open`. It shares the views' chunk.
    rolldownOptions: { input: ['index.html', 'panel.html'] },
    target: ['chrome123', 'firefox138', 'safari17.5'],
    chunkSizeWarningLimit: 1200,
    reportCompressedSize: false,
    license: { fileName: 'licenses.md' },
  },
});
