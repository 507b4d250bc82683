import { readdirSync } from 'node:fs';

export async function modulesIn(path) {
  const folder = new URL(path, import.meta.url);
  const files = readdirSync(folder).filter((file) => file.endsWith('.ts'));
  return Promise.all(files.map((file) => import(new URL(file, folder).href)));
}

/** Every native operation, as [name, operation]. */
export const operations = (await modulesIn('../../lib/contracts/operations/'))
  .flatMap((module) => Object.entries(module))
  .filter(([, value]) => value.method);
