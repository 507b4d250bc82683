import { expect, test } from '../support/fixtures';

test('the overview counts attempts, the backlog and dead letters, and the export has every row', async ({
  api,
  receiver,
}) => {
  expect(await api.get('/overview')).toMatchObject({ delivered: 0, mean_ms: null, first_steps: { subscribed: false } });
  receiver.respond = (response, { url }) => response.writeHead(url.endsWith('bad') ? 500 : 200).end();
  await api.subscribe(receiver.url, { event_types: ['camp.*'] });
  await api.subscribe(`${receiver.url}/bad`, { event_types: ['patient.*'], retry_schedule: [0] });
  await api.subscribe(receiver.url, { event_types: ['camp.*'], status: 'paused' });
  await api.publishMany(600);
  await api.publish();
  await expect
    .poll(() => api.get('/overview?range=hour'))
    .toMatchObject({ delivered: 600, failed: 2, backlog: 600, dead_letters: 1, workers: 1 });
  const { series, delivered, oldest_waiting_at } = await api.get('/overview?range=week');
  expect([series.length, delivered, typeof oldest_waiting_at]).toEqual([56, 600, 'string']);

  const lines = async (path) => new Set((await api.send('GET', path)).text.trim().split('\n')).size - 1;
  expect([await lines('/webhooks/logs/export'), await lines('/events/export?event_type=camp.created')]).toEqual([
    1201, 600,
  ]);
  expect((await api.send('GET', '/webhooks/logs/export?tag=x')).status).toBe(403);
});
