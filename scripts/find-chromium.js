import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findChromium() {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
}
