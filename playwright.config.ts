import { defineConfig } from '@playwright/test';

export default defineConfig({
  fullyParallel: true,
  workers: 2,
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  timeout: 90_000,
  expect: { timeout: 20_000 },
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 20_000,
    launchOptions: { executablePath: process.env.CHROME_PATH },
  },
  projects: [
    { name: 'playground', testDir: 'e2e/specs' },
    { name: 'install', testDir: 'e2e/support', testMatch: 'install.setup.ts', timeout: 600_000 },
    { name: 'package', testDir: 'e2e/package', dependencies: ['install'], timeout: 300_000 },
    { name: 'walkthroughs', testDir: 'e2e/walkthroughs', dependencies: ['install'] },
  ],
});
