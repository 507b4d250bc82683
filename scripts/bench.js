import { buildAll, run } from './steps.js';

buildAll();
run(`tsx bench/main.ts ${process.argv.slice(2).join(' ')}`, 1);
