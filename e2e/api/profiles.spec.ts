import { createHmac } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { expect, test } from '../support/fixtures';
import { newSigningKey, publicKeyOf, verify } from '@/lib/sdk';
import { hmac } from '../support/sources';

const data = { book_no: 7 };
const type = 'patient.registered';

// Each is written from the wire format, and shares no code with the gateway.
const HEX_PROFILES = {
  ehrs: {
    header: 'x-ehrs-signature',
    sign: (secret, { headers, body }) => `sha256=${hmac(secret, `${headers['x-ehrs-timestamp']}.${body}`)}`,
  },
  openchs: { header: 'x-openchs-signature', sign: (secret, { body }) => `sha256=${hmac(secret, body)}` },
  delphos: {
    header: 'x-webhook-signature',
    sign: (secret, { headers, body }) => `sha256=${hmac(secret, `${headers['x-webhook-timestamp']}.${body}`)}`,
  },
  medscribe: {
    header: 'x-msa-signature',
    sign(secret, { headers, body }) {
      const time = /^t=(\d{10}),/.exec(headers['x-msa-signature'])[1];
      return `t=${time},v1=${hmac(secret, `${time}.${body}`)}`;
    },
  },
};

test('each profile has its own body, headers and schedule', async ({ api, receiver }) => {
  const made = {};
  for (const profile of ['standard', 'svix', ...Object.keys(HEX_PROFILES)])
    made[profile] = await api.subscribe(`${receiver.url}/${profile}`, { profile });
  const event = await api.publish(data, { event_id: 'visit-1' });
  const got = Object.fromEntries(
    (await receiver.received(6)).map((request) => [request.url.split('/').pop(), request]),
  );
  const timestamp = (await api.get(`/events/${event.id}`)).created_at;
  const deliveryTo = async ({ id }) => (await api.get(`/webhooks/logs?subscription_id=${id}`)).data[0].id;

  expect(new Webhook(made.standard.secret).verify(got.standard.body, got.standard.headers)).toEqual({
    type,
    timestamp,
    data,
  });
  const svix = got.svix.headers;
  const signed = createHmac('sha256', Buffer.from(made.svix.secret.slice(6), 'base64')).update(
    `${event.id}.${svix['svix-timestamp']}.${got.svix.body}`,
  );
  expect(svix).toMatchObject({
    'svix-id': event.id,
    'svix-signature': `v1,${signed.digest('base64')}`,
    'content-type': 'application/json',
  });
  expect(new Webhook(made.svix.secret).verify(got.svix.body, svix)).toEqual(data);

  for (const [profile, { header, sign }] of Object.entries(HEX_PROFILES))
    expect(got[profile].headers[header]).toBe(sign(made[profile].secret, got[profile]));
  expect(JSON.parse(got.ehrs.body)).toEqual({
    webhook_id: await deliveryTo(made.ehrs),
    subscription_id: made.ehrs.id,
    event_type: type,
    event_id: 'visit-1',
    timestamp,
    api_version: '1.0.0',
    data,
  });
  const delivery_id = await deliveryTo(made.openchs);
  expect(JSON.parse(got.openchs.body)).toEqual({
    event: type,
    timestamp,
    webhook_id: made.openchs.id,
    delivery_id,
    data,
  });
  expect(got.openchs.headers).toMatchObject({
    'x-openchs-event': type,
    'x-openchs-delivery': delivery_id,
    'user-agent': 'OpenCHS-Webhooks/1.0',
  });
  expect(JSON.parse(got.medscribe.body)).toEqual({ event: type, timestamp, data });
  expect(JSON.parse(got.delphos.body)).toEqual(data);
  expect(got.delphos.headers).toMatchObject({
    'x-webhook-event-id': event.id,
    'x-webhook-event-type': type,
    'user-agent': 'DELPHOS-Webhooks/1.0',
  });

  expect(made.standard.retry_schedule).toEqual([5, 300, 1800, 7200, 18000, 36000, 50400, 72000, 86400]);
  for (const profile of ['svix', 'ehrs', 'medscribe'])
    expect(made[profile].retry_schedule).toEqual([5, 300, 1800, 7200, 18000, 36000, 36000]);
  expect(made.openchs).toMatchObject({ retry_schedule: [60, 120, 240], timeout_seconds: 5 });
  expect(made.delphos).toMatchObject({ retry_schedule: [5, 30, 300], timeout_seconds: 30 });
});

test('standard carries both signatures until the rotation is finished', async ({ api, receiver }) => {
  const { path, secret: old } = await api.subscribe(receiver.url);
  const { secret } = await api.post(`${path}/rotate-secret`);
  await api.publish(data);
  const [during] = await receiver.received(1);
  for (const each of [old, secret])
    expect(new Webhook(each).verify(during.body, during.headers)).toMatchObject({ data });
  await api.post(`${path}/finish-rotation`);
  await api.publish(data);
  const [, after] = await receiver.received(2);
  expect(new Webhook(secret).verify(after.body, after.headers)).toMatchObject({ data });
  expect(() => new Webhook(old).verify(after.body, after.headers)).toThrow();
});

for (const [profile, { header, sign }] of Object.entries(HEX_PROFILES)) {
  test(`${profile} keeps the old signature through a rotation, and makes no dead letter in it`, async ({
    api,
    receiver,
  }) => {
    const { path, secret: old } = await api.subscribe(receiver.url, { profile, retry_schedule: [] });
    const { secret } = await api.post(`${path}/rotate-secret`);
    receiver.respond = (response, request) =>
      response.writeHead(request.headers[header] === sign(secret, request) ? 200 : 401).end();
    const event = await api.publish(data);
    const { id } = await api.delivery(event, { status: 'failed', last_response_code: 401 });
    const [first] = receiver.requests;
    expect(first.headers).toMatchObject({ [header]: sign(old, first), [`${header}-next`]: sign(secret, first) });
    await api.post(`${path}/finish-rotation`);
    await api.post(`/webhooks/logs/${id}/retry`);
    await api.delivery(event, { status: 'success' });
    expect(receiver.requests.at(-1).headers[`${header}-next`]).toBeUndefined();
  });
}

test('an Ed25519 key is rotated to another, and both sign meanwhile', async ({ api, receiver }) => {
  const { path, secret: old } = await api.subscribe(receiver.url, { secret: newSigningKey() });
  const { secret } = await api.post(`${path}/rotate-secret`);
  await api.publish({ book_no: 1 });
  const [request] = await receiver.received(1);
  expect(secret).toMatch(/^whsk_/);
  for (const key of [old, secret]) expect(verify('standard', request, publicKeyOf(key)).data).toEqual({ book_no: 1 });
});
