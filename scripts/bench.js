import { buildServer, run } from './steps.js';

buildServer();
run('tsx bench/main.ts', 1);
