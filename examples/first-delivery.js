// Subscribes a local receiver, publishes one event, and verifies it with the standardwebhooks package.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

const { CAREHOOK_KEY, CAREHOOK_URL = 'http://127.0.0.1:3000' } = process.env;

async function call(method, path, body) {
  const headers = { authorization: `Bearer ${CAREHOOK_KEY}`, 'content-type': 'application/json' };
  const response = await fetch(`${CAREHOOK_URL}/api/v1${path}`, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return response.status === 204 ? null : response.json();
}

const receiver = createServer().listen(0, '127.0.0.1');
await once(receiver, 'listening');
const arrival = once(receiver, 'request');

const { id, secret } = await call('POST', '/webhooks/subscriptions', {
  name: 'First delivery',
  endpoint_url: `http://127.0.0.1:${receiver.address().port}/`,
  event_types: ['patient.registered'],
});
await call('POST', '/events', { event_type: 'patient.registered', data: { book_no: 1, patient_name: 'Test Patient' } });

const [request, response] = await arrival;
console.log('Verified:', new Webhook(secret).verify(await text(request), request.headers));
response.setHeader('connection', 'close').end();
receiver.close();
await call('DELETE', `/webhooks/subscriptions/${id}`);
