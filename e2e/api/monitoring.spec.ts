import { once } from 'node:events';
import { client, withKey } from '../support/client';
import { expect, newClinic, test } from '../support/fixtures';

test("a clinic's metrics count its own deliveries", async ({ api, clinic, gateway, receiver }) => {
  const other = await newClinic(gateway);
  const { id } = await api.subscribe(receiver.url, { retry_schedule: [] });
  await api.delivery(await api.publish({ book_no: 'CANARY4410' }), { status: 'success' });
  receiver.answerWith(500);
  for (let n = 0; n < 2; n++) await api.delivery(await api.publish(), { status: 'dead_letter' });

  const { text } = await api.send('GET', '/metrics');
  const own = `clinic="${clinic.uid}"`;
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      `carehook_deliveries_total{${own},subscription="${id}",outcome="success"} 1`,
      `carehook_deliveries_total{${own},subscription="${id}",outcome="dead_letter"} 2`,
      `carehook_deliveries_open{${own},status="dead_letter"} 2`,
      `carehook_recent_attempts{${own},outcome="failure"} 2`,
      `carehook_overdue_seconds{${own},subscription="${id}"} 0`,
      'carehook_workers 1',
    ]),
  );
  expect(text).not.toContain(other.uid);
  const whole = (await clinic.root.send('GET', '/metrics')).text;
  expect(whole).toContain(other.uid);
  expect(whole).toContain('carehook_http_request_duration_seconds_count{route="POST /api/v1/events",status="202"}');
  expect(whole).not.toContain('CANARY');
  expect((await fetch(`${gateway.url}/metrics`, { headers: { authorization: 'Bearer ' } })).status).toBe(401);
});

test('X-Forwarded-For is ignored unless the peer is a trusted proxy', async ({ api }) => {
  await api.send('PUT', '/alerts/recipients', { emails: [] }, { 'x-forwarded-for': '127.0.0.9' });
  expect((await api.get('/audit')).data[0].ip).toBe('127.0.0.1');
});

test("an operator's settings and probes", async ({ own, receiver }) => {
  const CAREHOOK_METRICS_KEY = 'a-key-for-the-scraper';
  await own.run('web', {
    CAREHOOK_METRICS_KEY,
    CAREHOOK_KEY_RATE_LIMIT: '5',
    CAREHOOK_TRUSTED_PROXIES: '127.0.0.1/32, 127.0.1.0/24',
  });
  const worker = await own.run('worker', { CAREHOOK_SHUTDOWN_SECONDS: '1' });
  const api = withKey(own.url, await own.key('admin'));
  const { key } = await api.post('/api-keys', { name: 'Eager', role: 'admin' });

  await test.step('the address is the last one that no trusted proxy has', async () => {
    const forwarded = { 'x-forwarded-for': '127.0.0.8, 127.0.0.9, 127.0.1.5' };
    const { headers } = await api.send('PUT', '/alerts/recipients', { emails: [] }, forwarded);
    expect((await api.get('/audit')).data[0].ip).toBe('127.0.0.9');
    const id = headers.get('x-request-id');
    await expect
      .poll(() => own.output, { intervals: [50] })
      .toContain(`"request_id":"${id}","route":"PUT /api/v1/alerts`);
  });

  await test.step('a key over its limit gets 429, and others do not', async () => {
    const answers = await Promise.all(Array.from({ length: 100 }, () => withKey(own.url, key).send('GET', '/me')));
    expect(answers.filter(({ status }) => status === 200).length).toBeGreaterThanOrEqual(5);
    const refused = answers.find(({ status }) => status === 429);
    expect([refused.body.code, refused.headers.get('retry-after')]).toEqual(['rate_limited', '1']);
    await api.subscribe(receiver.url);
  });

  await test.step('the metrics key opens /metrics and nothing else', async () => {
    const scrape = (token) => fetch(`${own.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
    expect(await (await scrape(CAREHOOK_METRICS_KEY)).text()).toContain('route="GET /api/v1/me",status="429"');
    expect((await scrape(key)).status).toBe(401);
    expect((await withKey(own.url, CAREHOOK_METRICS_KEY).send('GET', '/me')).status).toBe(401);
  });

  await test.step('a worker that hangs on a receiver ends at the deadline, and the delivery waits', async () => {
    receiver.respond = () => undefined;
    await api.publish();
    await receiver.received(1);
    worker.kill('SIGTERM');
    expect(await once(worker, 'close')).toEqual([1, null]);
    expect(own.output).toContain('shutdown deadline');
    expect(await own.sql('SELECT status, attempt_count FROM deliveries')).toEqual([
      { status: 'pending', attempt_count: 0 },
    ]);
  });

  await test.step('without its database a process is live, but not ready', async () => {
    const probe = async (name) => (await client(own.url).send('GET', `/health/${name}`)).status;
    expect([await probe('live'), await probe('ready')]).toEqual([200, 200]);
    await own.postgres.stop();
    expect([await probe('live'), await probe('ready')]).toEqual([200, 503]);
  });
});
