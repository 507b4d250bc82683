import { defineConfig } from '@playwright/test';
import { findChromium } from './scripts/find-chromium.js';

export default defineConfig({
  testDir: 'e2e',
  workers: 2,
  timeout: 240_000,
  expect: { timeout: 30_000 },
  forbidOnly: true,
  reporter: 'list',
  use: { launchOptions: { executablePath: findChromium() } },
});
