import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createClient } from './client';

test('has a method for every operation (a new file of them needs its line in operations.ts)', async () => {
  const files = readdirSync(new URL('../contracts/operations/', import.meta.url));
  const modules = await Promise.all(files.map((file) => import(`../contracts/operations/${file.slice(0, -3)}.ts`)));
  const names = modules.flatMap(Object.entries).flatMap(([name, { method }]) => (method ? [name] : []));
  expect(Object.keys(createClient({ key: 'key' })).sort()).toEqual([...names, 'publish'].sort());
});

test('refuses a URL or key that could never work, without quoting it', () => {
  for (const options of [
    { url: 'localhost:3000' },
    { url: 'http://a:CANARY@localhost' },
    { key: 'CANARY\nx' },
    { key: ' ' },
  ]) {
    expect(() => createClient({ key: 'key', ...options })).toThrow(/^(?!.*CANARY).*Carehook/s);
  }
});
