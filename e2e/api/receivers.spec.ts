import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { startReceiver } from '../support/receiver';

test('any 2xx is one success, and a redirect fails unfollowed', async ({ api, receiver }) => {
  await api.subscribe(receiver.url, { retry_schedule: [] });
  for (const code of [201, 202, 204, 302]) {
    receiver.answerWith(code, { location: `${receiver.url}/elsewhere` });
    await api.delivery(await api.publish(), {
      status: code < 300 ? 'success' : 'dead_letter',
      last_response_code: code,
      attempt_count: 1,
    });
  }
  expect(receiver.requests.map(({ url }) => url)).toEqual(Array(4).fill('/hook'));
});

test('a binary, a huge and an endless reply are each one success with a capped prefix', async ({
  api,
  clinic,
  receiver,
}) => {
  const { path } = await api.subscribe(receiver.url);
  async function attemptWith(respond) {
    receiver.respond = respond;
    return (await api.delivery(await api.publish(), { status: 'success', attempt_count: 1 })).attempts[0];
  }
  const binary = await attemptWith((response) => response.end(Buffer.from([65, 0, 255])));
  expect((await clinic.root.post(`/webhooks/attempts/${binary.id}/reveal`)).response_body).toBe('A\0\uFFFD');
  expect(await attemptWith((response) => response.end(Buffer.alloc(50e6)))).toMatchObject({
    response_size: 100_000,
    response_truncated: true,
    response_body: null,
  });
  await api.put(path, { timeout_seconds: 3 });
  const endless = await attemptWith((response) => {
    const drip = setInterval(() => response.write('.'), 1000);
    response.on('close', () => clearInterval(drip)).write('.');
  });
  expect(endless).toMatchObject({ response_code: 200, response_truncated: true });
});

test('a kept-alive socket that is dropped gets a new try at once, under the same id', async ({ api, receiver }) => {
  await api.subscribe(receiver.url, { retry_schedule: [], max_in_flight: 1 });
  const used = new Set();
  let dropped;
  receiver.respond = (response, request) => {
    if (dropped || !used.has(request.socket)) return used.add(request.socket) && response.end();
    dropped = request.headers['webhook-id'];
    request.socket.destroy();
  };
  for (const event of await api.publishMany(4)) await api.delivery(event, { status: 'success', attempt_count: 1 });
  expect(receiver.requests.filter(({ headers }) => headers['webhook-id'] === dropped)).toHaveLength(2);
});

test('Retry-After is honoured as seconds or a date, ignored when unreadable, and capped', async ({ api, receiver }) => {
  await api.subscribe(receiver.url, { retry_schedule: [60] });
  for (const [value, seconds] of [
    ['120', 120],
    [new Date(Date.now() + 3600_000).toUTCString(), 3600],
    ['soon', 63],
    ['9999999999', 86_400],
  ]) {
    receiver.answerWith(429, { 'retry-after': value });
    const { next_retry_at, attempts } = await api.delivery(await api.publish(), {
      status: 'failed',
      last_cause: 'rate_limited',
    });
    expect(Math.abs((Date.parse(next_retry_at) - Date.parse(attempts[0].created_at)) / 1000 - seconds)).toBeLessThan(
      15,
    );
  }
});

test('a failed look-up, a refusal, an expired certificate and a timeout each have their reason, and are retried', async ({
  own,
  receiver,
}) => {
  const dates = { notBeforeDate: new Date('2020-01-01'), notAfterDate: new Date('2020-02-01'), algorithm: 'sha256' };
  const pem = await generate([{ name: 'commonName', value: '127.0.0.1' }], dates);
  writeFileSync(join(own.dir, 'ca.pem'), pem.cert);
  const [expired, closed] = [await startReceiver({ key: pem.private, cert: pem.cert }), await startReceiver()];
  await own.run('web');
  await own.run('worker', { NODE_EXTRA_CA_CERTS: join(own.dir, 'ca.pem') });
  const api = withKey(own.url, await own.key('admin'));
  closed.close();
  receiver.respond = () => {};
  const cases = [
    // A label of over 63 characters fails in the resolver, before any query is sent.
    [`https://${'x'.repeat(70)}.invalid/`, 'dns', 'could not be looked up'],
    [closed.url, 'refused', 'was refused'],
    [expired.url, 'tls', 'has expired'],
    [receiver.url, 'timeout', 'within 2 s'],
  ];
  for (const [url, cause, says] of cases) {
    await api.subscribe(url, { channels: [cause], retry_schedule: [0], timeout_seconds: cause === 'timeout' ? 2 : 30 });
    const { attempts } = await api.delivery(await api.publish({}, { channels: [cause] }), { status: 'dead_letter' });
    expect(attempts).toMatchObject(
      Array(2).fill({ cause, url, response_code: null, error: expect.stringContaining(says) }),
    );
  }
  expired.close();
});

test('an endpoint that hangs with 1,000 queued holds up no other', async ({ api, receiver }) => {
  const hanging = await startReceiver();
  hanging.respond = () => {};
  const { path } = await api.subscribe(hanging.url, { event_types: ['camp.*'], timeout_seconds: 120 });
  await api.subscribe(receiver.url, { event_types: ['patient.*'] });
  await api.publishMany(1000);
  await hanging.received(16);
  await api.delivery(await api.publish(), { status: 'success' });
  expect([receiver.requests.length, hanging.requests.length]).toEqual([1, 16]);
  await api.send('DELETE', path);
  hanging.close();
});

test('credentials in the URL become basic auth, and custom headers are masked and sent once', async ({
  api,
  receiver,
}) => {
  const basic = await api.subscribe(` ${receiver.url.replace('//', '//lab:p%40ss@')}\n`, { channels: ['a'] });
  const custom = await api.subscribe(receiver.url, {
    channels: ['b'],
    profile: 'openchs',
    secret: ' pasted-secret\n',
    headers: { AUTHORIZATION: 'Token t0ken', 'user-agent': 'Ward/2' },
  });
  expect([basic.endpoint_url, custom.secret]).toEqual([receiver.url, 'pasted-secret']);
  await api.put(custom.path, { headers: custom.headers });
  const shown = [basic, custom, await api.post(`${basic.path}/test`), await api.post(`${custom.path}/test`)];
  for (const channel of ['a', 'b'])
    shown.push(await api.delivery(await api.publish({}, { channels: [channel] }), { status: 'success' }));
  expect(JSON.stringify(shown)).not.toMatch(new RegExp(`p@ss|p%40ss|t0ken|${btoa('lab:p@ss')}`));
  const [, , first, second] = receiver.requests;
  expect(first.headers.authorization).toBe(`Basic ${btoa('lab:p@ss')}`);
  expect(second.headers).toMatchObject({ authorization: 'Token t0ken', 'user-agent': 'Ward/2' });
  expect(second.rawHeaders.filter((name) => /^user-agent$/i.test(name))).toHaveLength(1);
});

test('save, test and delivery agree on a loopback URL, and each refusal names the setting', async ({
  own,
  receiver,
}) => {
  const allowed = [await own.run('web'), await own.run('worker')];
  const api = withKey(own.url, await own.key('admin'));
  const { path } = await api.subscribe(receiver.url.replace('127.0.0.1', 'localhost'), { retry_schedule: [] });
  expect((await api.post(`${path}/test`)).success).toBe(true);
  await api.delivery(await api.publish(), { status: 'success' });
  for (const child of allowed) await own.stop(child);

  for (const setting of ['CAREHOOK_ALLOW_NETWORKS', 'CAREHOOK_ALLOW_HTTP']) {
    const children = [await own.run('web', { [setting]: '' }), await own.run('worker', { [setting]: '' })];
    const naming = expect.stringContaining(setting);
    expect(await api.send('PUT', path, { endpoint_url: receiver.url })).toMatchObject({ status: 422, text: naming });
    expect(await api.post(`${path}/test`)).toMatchObject({ success: false, error: naming });
    await api.delivery(await api.publish(), { last_cause: 'blocked', last_error: naming });
    for (const child of children) await own.stop(child);
  }
  expect(receiver.requests).toHaveLength(2);
});
