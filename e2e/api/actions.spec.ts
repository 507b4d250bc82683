import { SUBSCRIPTIONS } from '../support/client';
import { expect, test } from '../support/fixtures';
import { addSource, signEhrs, SOURCES } from '../support/sources';

async function sourceWith(api, event_type, action) {
  const source = await addSource(api, 'ehrs', { action_mapping: { [event_type]: action } });
  async function send(data) {
    const body = `{"event_type":"${event_type}","data":${data}}`;
    expect((await source.send(body, signEhrs(source.secret, body))).status).toBe(202);
    return (await api.get('/events')).data[0];
  }
  return { source, send, path: `${SUBSCRIPTIONS}/${source.action_mapping[event_type].subscription_id}` };
}

test('an old stock count never overwrites a newer one', async ({ api, receiver }) => {
  const base_url = `${receiver.url}/api/v1/`;
  const { send } = await sourceWith(api, 'pharmacy.stock.update', {
    action: 'update_medicine_inventory',
    base_url,
    retry_schedule: [0],
  });
  receiver.answerWith(500);
  const old = await api.delivery(await send('{"medicine_id":7,"quantity":40}'), {
    status: 'dead_letter',
    attempt_count: 2,
  });
  const other = await api.delivery(await send('{"medicine_id":8,"quantity":1}'), { status: 'dead_letter' });
  receiver.answerWith(200);
  await api.delivery(await send('{"medicine_id":7,"quantity":12.50}'), { status: 'success' });
  expect(receiver.requests.at(-1)).toMatchObject({
    method: 'PUT',
    url: '/hook/api/v1/medicines/7/inventory',
    body: '{"quantity":12.50}',
  });

  expect((await api.get(`/webhooks/logs/${old.id}`)).status).toBe('cancelled');
  expect((await api.send('POST', `/webhooks/logs/${old.id}/retry`)).status).toBe(409);
  await api.post(`/webhooks/logs/${other.id}/retry`);
  await api.delivery({ id: other.event_id }, { status: 'success' });
  // The clinic may have dispensed in between, so the same count again is no repeat.
  await api.delivery(await send('{"quantity":12.50,"medicine_id":7}'), { status: 'success' });
});

test('values stay in their place and out of the log, and errors about one record pause nothing', async ({
  api,
  receiver,
}) => {
  const { send, path } = await sourceWith(api, 'lab.result.ready', {
    action: 'update_patient_extra_note',
    base_url: receiver.url,
  });
  expect(await api.post(`${path}/test`)).toMatchObject({ dry_run: true, request: { method: 'PUT' } });
  for (const book_no of ['..', '../admin', '', null]) {
    await api.delivery(await send(JSON.stringify({ book_no, result: 'x' })), {
      status: 'dead_letter',
      last_cause: 'bad_event',
    });
  }
  expect(receiver.requests).toEqual([]);

  receiver.answerWith(404);
  const { attempts } = await api.delivery(await send('{"book_no":"B 1?x=#","result":7.10}'), { status: 'dead_letter' });
  expect(receiver.requests).toMatchObject([
    { url: '/hook/api/v1/patients/vitals/B%201%3Fx%3D%23', body: '{"extra_note":"7.10"}' },
  ]);
  expect(attempts).toMatchObject([{ url: `${receiver.url}/api/v1/patients/vitals/{book_no}` }]);
  expect(await api.get(path)).toMatchObject({ status: 'active', health: { consecutive_failures: 0 } });
});

test('an action is aimed and removed only through its source', async ({ api, receiver }) => {
  const action = { base_url: receiver.url, method: 'post', path: '/orders' };
  const { source, path } = await sourceWith(api, 'order.placed', action);
  expect((await api.send('PUT', path, { endpoint_url: `${receiver.url}/other` })).status).toBe(422);
  expect((await api.send('DELETE', path)).status).toBe(409);
  for (const [change, field] of [
    [{ path: '{host}/orders' }, 'path'],
    [{ method: undefined }, 'method'],
    [{ base_url: 'clinic' }, 'base_url'],
  ]) {
    const { body } = await api.send('PUT', `${SOURCES}/${source.id}`, {
      action_mapping: { 'order.placed': { ...action, ...change } },
    });
    expect(body.fields).toMatchObject([{ path: `action_mapping.order.placed.${field}` }]);
  }
  await api.put(source.path, { action_mapping: {} });
  expect((await api.send('GET', path)).status).toBe(404);
});
