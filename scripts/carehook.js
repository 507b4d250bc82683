// The carehook command from a checkout: builds what is missing or stale, then becomes the command.
import { buildAll, buildServer } from './steps.js';

if (['start', 'web'].includes(process.argv[2])) buildAll();
else buildServer();
await import('../dist/cli.js');
