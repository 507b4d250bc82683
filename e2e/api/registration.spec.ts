import { client } from '../support/client';
import { expect, newClinic, test } from '../support/fixtures';
import { hmac } from '../support/sources';

const secret = 'a secret of well over thirty-two characters';
const inHeader = (key) => ({ 'x-api-key': key });

/** A maker of plain HTTP callers of one registration API, by role. */
function callers(gateway, base, headersFor = inHeader) {
  return async (clinic, role, phi?) => {
    const { send } = client(gateway.url, clinic ? headersFor(await clinic.keyFor(role, phi)) : {});
    return (method, path = '', body?) => send(method, `/../..${base}${path}`, body);
  };
}

async function expectGuarded(as, gateway, clinic, id, body) {
  expect((await (await as())('GET')).status).toBe(401);
  expect((await (await as(clinic, 'publisher'))('GET')).status).toBe(403);
  const support = await as(clinic, 'support');
  expect((await support('POST', '', body)).status).toBe(403);
  expect((await support('DELETE', `/${id}`)).status).toBe(403);
  const stranger = await as(await newClinic(gateway), 'admin');
  expect((await stranger('DELETE', `/${id}`)).status).toBe(404);
  expect((await stranger('GET')).text).not.toContain(id);
}

test('scheduling: register, receive, verify, read the log, and each error', async ({
  api,
  clinic,
  gateway,
  receiver,
}) => {
  const as = callers(gateway, '/v1/scheduling/webhooks');
  const call = await as(clinic, 'admin');
  const body = { url: receiver.url, secret, event_types: ['appointment.created'], metadata: { ward: 3 } };
  for (const [change, status, cause] of [
    [{ secret: 'short' }, 400, 'secret'],
    [{ event_types: ['appointment.craeted'] }, 400, 'appointment.created'],
    [{ event_types: [] }, 422, 'event_types'],
    [{ url: 'not a url' }, 422, /^url: /],
    [{ secret: undefined }, 422, 'secret'],
  ]) {
    const refused = await call('POST', '', { ...body, ...change });
    expect([refused.status, refused.body]).toEqual([status, { detail: expect.stringMatching(cause) }]);
  }
  const { status, body: hook } = await call('POST', '', body);
  const times = { created_at: expect.any(String), updated_at: expect.any(String) };
  expect([status, hook]).toEqual([
    201,
    { ...body, ...times, secret: undefined, id: hook.id, is_active: true, description: null },
  ]);
  await api.subscribe(receiver.url, { event_types: ['camp.*'] });
  expect((await call('GET')).body).toEqual({ items: [hook], total: 1, limit: 20, offset: 0 });
  expect((await call('GET', '?offset=1')).body).toMatchObject({ items: [], total: 1 });
  expect((await call('GET', '?limit=101')).status).toBe(422);
  expect((await call('GET', `/${hook.id}/nothing`)).body).toEqual({ detail: 'No such route.' });
  await call('PUT', `/${hook.id}`, { description: 'Front desk', secret: secret.toUpperCase() });
  expect((await call('GET', `/${hook.id}`)).body).toMatchObject({ description: 'Front desk', metadata: { ward: 3 } });
  await expectGuarded(as, gateway, clinic, hook.id, body);

  const data = '{"patient_id": "P7", "fee": 1.50}';
  receiver.respond = (response) => response.end('x'.repeat(1500));
  const event = await api.post('/events', `{"event_type":"appointment.created","data":${data}}`);
  await api.delivery(event, { status: 'success' });
  const [{ headers, body: sent }] = receiver.requests;
  expect([sent, headers['x-webhook-signature']]).toEqual([
    data,
    `sha256=${hmac(secret, `${headers['x-webhook-timestamp']}.${data}`)}`,
  ]);
  expect((await call('GET', `/${hook.id}/deliveries`)).body.items).toMatchObject([
    { webhook_id: hook.id, status: 'success', max_attempts: 4, payload: { withheld: true }, last_response_body: null },
  ]);
  const revealed = await (await as(clinic, 'admin', true))('GET', `/${hook.id}/deliveries`);
  expect(revealed.text).toContain(`"payload":${data}`);
  expect(revealed.body.items[0].last_response_body).toHaveLength(1000);
  expect((await api.get('/audit?action=revealed')).data).toHaveLength(2);

  const queued = await call('POST', `/${hook.id}/test`);
  expect([queued.status, queued.body]).toEqual([
    201,
    { delivery_id: expect.any(String), event_type: 'webhook.test', status: 'pending' },
  ]);
  expect((await receiver.received(2))[1].headers).toMatchObject({
    'x-webhook-event-type': 'webhook.test',
    'x-carehook-test': 'true',
  });

  receiver.answerWith(500);
  const failing = async (retry_schedule, status) => {
    await api.put(`/webhooks/subscriptions/${hook.id}`, { retry_schedule });
    return api.delivery(await api.publish({}, { event_type: 'appointment.created' }), { status });
  };
  const dead = await failing([], 'dead_letter');
  expect((await call('GET', '/dead-letters')).body).toMatchObject({
    total: 1,
    items: [{ id: dead.id, last_response_code: 500 }],
  });
  expect((await (await as(clinic, 'integrator'))('GET', '/dead-letters')).status).toBe(403);
  const waiting = await failing([600], 'failed');
  expect((await call('DELETE', `/${hook.id}`)).body.is_active).toBe(false);
  await api.publish({}, { event_type: 'appointment.created' });
  expect((await call('GET', `/${hook.id}/deliveries?limit=1`)).body.items).toMatchObject([
    { id: waiting.id, status: 'failed', next_retry_at: null },
  ]);
  for (const id of [hook.id, event.id]) expect((await call('POST', `/${id}/test`)).status).toBe(404);
  expect((await call('PUT', `/${hook.id}`, { is_active: true })).body.is_active).toBe(true);
});

test('scribe: register, receive, verify, delete, and each error', async ({ api, clinic, gateway, receiver }) => {
  const as = callers(gateway, '/webhooks', (key) => ({ authorization: `X-API-Key ${key}` }));
  const call = await as(clinic, 'admin');
  const body = { url: receiver.url, events: ['session.completed'], secret };
  for (const change of [{ url: undefined }, { events: undefined }, { secret: undefined }, { events: ['session.x'] }]) {
    const refused = await call('POST', '', { ...body, ...change });
    expect([refused.status, refused.body.detail]).toEqual([422, expect.stringMatching(`^${Object.keys(change)}`)]);
  }
  const { status, body: hook } = await call('POST', '', body);
  expect([status, hook]).toEqual([
    201,
    { ...body, secret: undefined, webhook_id: hook.webhook_id, status: 'active', created_at: expect.any(String) },
  ]);
  expect((await call('GET')).body).toEqual({ webhooks: [hook] });
  await expectGuarded(as, gateway, clinic, hook.webhook_id, body);

  await api.publish({ session_id: 's1' }, { event_type: 'session.completed' });
  const [{ headers, body: sent }] = await receiver.received(1);
  const [, time, signature] = /^t=(\d+),v1=(\w+)$/.exec(headers['x-msa-signature']);
  expect(signature).toBe(hmac(secret, `${time}.${sent}`));
  expect(JSON.parse(sent)).toMatchObject({ event: 'session.completed', data: { session_id: 's1' } });

  const other = await api.subscribe(receiver.url);
  expect((await call('DELETE', `/${other.id}`)).status).toBe(404);
  expect((await call('DELETE', `/${hook.webhook_id}`)).status).toBe(204);
  expect((await call('GET')).body).toEqual({ webhooks: [] });
});

test('helpline: register, receive, verify, count, delete, and each error', async ({
  api,
  clinic,
  gateway,
  receiver,
}) => {
  const as = callers(gateway, '/helpline/api/webhooks');
  const call = await as(clinic, 'admin');
  const body = { name: 'Case desk', url: receiver.url, secret, events: ['case.*'] };
  for (const change of [{ name: undefined }, { events: ['case.x'] }, { max_retries: -1 }]) {
    const refused = await call('POST', '', { ...body, ...change });
    expect([refused.status, refused.body.detail]).toEqual([422, expect.stringMatching(`^${Object.keys(change)}`)]);
  }
  const { status, body: hook, text } = await call('POST', '', body);
  expect([status, hook]).toMatchObject([
    201,
    { max_retries: 3, retry_delay_seconds: 60, is_active: true, last_delivery_at: null },
  ]);
  expect(text).not.toContain(secret);
  expect((await api.get(`/webhooks/subscriptions/${hook.id}`)).retry_schedule).toEqual([60, 120, 240]);
  expect((await call('GET')).body).toEqual([hook]);
  await expectGuarded(as, gateway, clinic, hook.id, body);

  await api.delivery(await api.publish({ case: { id: 1 } }, { event_type: 'case.created' }), { status: 'success' });
  const [{ headers, body: sent }] = receiver.requests;
  expect(headers['x-openchs-signature']).toBe(`sha256=${hmac(secret, sent)}`);
  expect((await call('GET', `/${hook.id}`)).body).toMatchObject({
    total_deliveries: 1,
    failed_deliveries: 0,
    last_success_at: expect.any(String),
  });
  expect((await call('DELETE', `/${hook.id}`)).status).toBe(204);
  expect((await call('GET', `/${hook.id}`)).status).toBe(404);
});
