import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { logDestination } from './log-destination';

test('lines arrive in order without being flushed', async () => {
  const stream = new PassThrough();
  const destination = logDestination(stream, () => undefined);
  for (const line of ['one\n', 'two\n']) destination.write(line);
  expect(String(await once(stream, 'data'))).toBe('one\ntwo\n');
});

test('while nobody reads, memory stays bounded and the dropped lines are counted', async () => {
  const stream = new PassThrough();
  let [dropped, read] = [0, 0];
  const destination = logDestination(stream, (lines) => (dropped = lines));
  for (let n = 0; n < 40_000; n++) destination.write('x'.repeat(1000));
  destination.flush();
  expect(stream.writableLength).toBeLessThan(17 * 2 ** 20);

  await once(
    stream.on('data', (chunk) => (read += chunk.length)),
    'drain',
  );
  await once(stream.end(), 'end');
  expect(read / 1000).toBeLessThan(40_000);
  expect(dropped).toBe(40_000 - read / 1000);
});
