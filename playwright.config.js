import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'test/desktop',
  testMatch: '*.spec.ts',
  outputDir: 'build/playwright',
  workers: 1,
  timeout: 120_000,
  maxFailures: 3,
  expect: { timeout: 30_000 },
  reporter: 'list',
});
