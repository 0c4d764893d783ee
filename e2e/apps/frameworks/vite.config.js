import { svelte } from '@sveltejs/vite-plugin-svelte';
import vue from '@vitejs/plugin-vue';
import { playwright } from '@vitest/browser-playwright';
import holdfast from 'holdfast/vite';

const provider = playwright({ launchOptions: { executablePath: process.env.CHROME_PATH } });

const plugins = [vue(), svelte(), holdfast(JSON.parse(process.env.HOLDFAST_OPTIONS ?? '{}'))];

export default {
  plugins: process.env.HOLDFAST_FIRST ? plugins.toReversed() : plugins,
  server: { cors: true },
  test: {
    setupFiles: ['holdfast/vitest'],
    browser: { provider, headless: true, screenshotFailures: false, instances: [{ browser: 'chromium' }] },
  },
};
