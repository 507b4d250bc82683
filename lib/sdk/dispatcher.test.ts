import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDispatcher } from './dispatcher';

const JSON_TYPE = { 'content-type': 'application/json' };
const accept = (response, events) => response.writeHead(202, JSON_TYPE).end(JSON.stringify({ data: events }));

/** A dispatcher, and a listener that gives each of the scripted answers once and then accepts. */
async function scene(script = [], options = {}) {
  const [batches, givenUp] = [[], []];
  const server = createServer(async (request, response) => {
    const { events } = await json(request);
    batches.push(events);
    (script.shift() ?? accept)(response, events);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    batches,
    givenUp,
    dispatcher: createDispatcher({ url, key: 'key', onGiveUp: (event) => givenUp.push(event), ...options }),
  };
}

test('retries under the same id after a lost answer, a holding page and a silence', async () => {
  const script = [(response) => response.destroy(), (response) => response.end('Back soon'), () => undefined];
  const { dispatcher, batches, givenUp } = await scene(script, { timeoutMs: 1000 });
  const data = { n: 1 };
  dispatcher.dispatch('camp.created', data);
  data.n = 2;
  expect(await dispatcher.flush({ timeoutMs: 20_000 })).toBe(true);
  expect(batches).toEqual(
    Array(4).fill([{ event_type: 'camp.created', event_id: batches[0][0].event_id, data: { n: 1 } }]),
  );
  expect(givenUp).toEqual([]);
}, 30_000);

test("a proxy's own 404 is waited out", async () => {
  const { dispatcher, batches, givenUp } = await scene([(response) => response.writeHead(404).end('No route')]);
  dispatcher.dispatch('camp.created', {});
  expect([await dispatcher.flush({ timeoutMs: 20_000 }), batches.length, givenUp]).toEqual([true, 2, []]);
}, 30_000);

test('sends by itself, in order, within the count and the bytes that a batch may hold', async () => {
  const { dispatcher, batches } = await scene();
  for (let n = 0; n < 1000; n++) dispatcher.dispatch('camp.created', n);
  for (let n = 0; n < 4; n++) dispatcher.dispatch('camp.created', 'x'.repeat(4.5 * 2 ** 20));
  await expect.poll(() => dispatcher.pending, { timeout: 20_000 }).toBe(0);
  expect(batches.map(({ length }) => length)).toEqual([1000, 3, 1]);
  expect(batches[0].map(({ data }) => data)).toEqual([...Array(1000).keys()]);
}, 30_000);

test.each([{ maxEvents: 2 }, { maxBytes: 120 }])(
  'reports what does not fit in %o, and takes more once there is room',
  async (bound) => {
    const { dispatcher, batches, givenUp } = await scene([], bound);
    for (const eventId of 'abc') dispatcher.dispatch('camp.created', {}, { eventId });
    await dispatcher.flush();
    dispatcher.dispatch('camp.created', {}, { eventId: 'd' });
    await dispatcher.flush();
    expect(givenUp).toMatchObject([{ eventId: 'c', reason: 'buffer_full' }]);
    expect(JSON.parse(givenUp[0].json())).toEqual({ event_type: 'camp.created', event_id: 'c', data: {} });
    expect(batches.flat().map(({ event_id }) => event_id)).toEqual(['a', 'b', 'd']);
  },
);

test.each([
  [503, 'expired', { retryForMs: 0 }],
  [401, 'refused', {}],
  [307, 'expired', { retryForMs: 0 }],
])('gives up after a %i as %s', async (status, reason, options) => {
  const body = status === 401 ? '{"code":"unauthenticated","detail":"Unknown key"}' : '';
  const { dispatcher, batches, givenUp } = await scene(
    [(response) => response.writeHead(status, { location: '/' }).end(body)],
    options,
  );
  dispatcher.dispatch('camp.created', {});
  expect(await dispatcher.flush()).toBe(true);
  expect([givenUp, batches.length]).toMatchObject([[{ reason }], 1]);
});

test('never throws or logs data, whatever the data and the callback do', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const fail = () => {
    throw new Error('CANARY');
  };
  const cycle = { CANARY: [] };
  cycle.CANARY.push(cycle);
  for (const onGiveUp of [undefined, fail, async () => fail()]) {
    const { dispatcher } = await scene([], { onGiveUp });
    for (const data of [cycle, 1n, undefined, { toJSON: fail }, 'CANARY'.repeat(2 ** 20)])
      dispatcher.dispatch('camp.created', data);
    expect(dispatcher.pending).toBe(0);
  }
  await expect.poll(() => warn.mock.calls.length).toBe(15);
  expect(String(warn.mock.calls)).not.toContain('CANARY');
});
