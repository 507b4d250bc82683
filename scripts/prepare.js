// Builds the package. npm runs this before it packs a folder or a git URL, and also after an install in a checkout.
import { resolve } from 'node:path';
import { buildAll, root } from './steps.js';

const { npm_command, INIT_CWD = '' } = process.env;
const installsHere = ['install', 'ci'].includes(npm_command) && resolve(INIT_CWD) === root;
if (!installsHere) {
  buildAll();
  await import('./build-sdk.js');
}
