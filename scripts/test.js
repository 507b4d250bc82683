import { spawnSync } from 'node:child_process';
import { findChromium } from './find-chromium.js';
import { buildAll, run, runTogether } from './steps.js';

function installBrowser() {
  if (findChromium()) return;
  const hasApt = process.getuid?.() === 0 && spawnSync('apt-get', ['--version']).status === 0;
  run(
    hasApt
      ? 'apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium'
      : 'playwright install chromium',
  );
}

buildAll();
installBrowser();
await runTogether(['eslint .', 'tsc']);
run('vitest run', 1);
run('playwright test', 1);
