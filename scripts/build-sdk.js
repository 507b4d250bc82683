// Builds carehook/sdk and carehook/browser with their declarations, which running the gateway does not need.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { buildServer, root, run } from './steps.js';

const types = join(root, 'dist', 'types');

/** tsc keeps import paths as written, and Node's resolution knows neither "@/" nor a path without its extension. */
function resolvable(specifier, file) {
  const target = specifier.startsWith('@/') ? join(types, specifier.slice(2)) : join(dirname(file), specifier);
  const path = relative(dirname(file), existsSync(`${target}.d.ts`) ? target : join(target, 'index'));
  return `./${path.replaceAll(sep, '/')}.js`;
}

buildServer();
run('tsc -p tsconfig.sdk.json');
for (const name of readdirSync(types, { recursive: true }).filter((each) => each.endsWith('.d.ts'))) {
  const file = join(types, name);
  const imports = /(?<=(?:from |import\()['"])(?:@|\.\.?)\/[^'"]*(?<!\.js)(?=['"])/g;
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(imports, (specifier) => resolvable(specifier, file)),
  );
}
