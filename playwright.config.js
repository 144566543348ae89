import { defineConfig } from '@playwright/test';

export default defineConfig({
  projects: [
    { name: 'window', testDir: 'test/desktop' },
    { name: 'delivery', testDir: 'test/delivery' },
  ],
  testMatch: '*.spec.ts',
  outputDir: 'build/playwright',
  workers: 1,
  timeout: 120_000,
  maxFailures: 3,
  expect: { timeout: 30_000 },
  reporter: 'list',
});
