import { Webhook } from 'standardwebhooks';
import { withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { confirm, expectAccessible, signIn } from '../support/pages';

test('an admin rotates a secret with no failed delivery, and makes and revokes a key', async ({
  api,
  clinic,
  gateway,
  page,
  receiver,
}) => {
  const { id, secret: old } = await api.subscribe(receiver.url);
  await signIn(page, gateway, clinic, 'admin');
  await page.goto(`${gateway.url}/subscriptions/${id}`);
  await page.getByRole('button', { name: 'Rotate secret' }).click();
  const secret = await page.getByText(/^whsec_/).innerText();
  await api.delivery(await api.publish(), { status: 'success' });
  await page.getByRole('button', { name: 'Finish rotation' }).click();
  await confirm(page, 'Finish rotation');
  await expect(page.getByLabel('Grace window')).toBeVisible();
  await api.publish();
  const [during, after] = await receiver.received(2);
  expect(new Webhook(old).verify(during.body, during.headers)).toMatchObject({ data: {} });
  expect(new Webhook(secret).verify(after.body, after.headers)).toMatchObject({ data: {} });
  await page.getByRole('button', { name: 'Delete' }).click();
  await confirm(page, 'Delete');
  await expect(page.getByText('No subscriptions yet')).toBeVisible();

  await page.getByRole('link', { name: 'API keys' }).click();
  await page.getByLabel('Name').fill('Ward system');
  await page.keyboard.press('Enter');
  const publisher = withKey(gateway.url, await page.getByText(/^chk_/).innerText());
  await publisher.publish();
  await expectAccessible(page);
  await page.getByRole('row', { name: 'Ward system' }).getByRole('button', { name: 'Revoke' }).click();
  await confirm(page, 'Revoke');
  await expect(page.getByRole('row', { name: 'Ward system' })).toContainText('Revoked');
  expect((await publisher.send('GET', '/me')).status).toBe(401);
});

test('support finds why 200 deliveries died and retries them all, and never receives a payload', async ({
  api,
  clinic,
  gateway,
  page,
  receiver,
}) => {
  const held = [];
  // Answers are held until all 200 are in flight, so that auto-pause stops none of them from dying.
  receiver.respond = (response, { url, body }) =>
    held.push(() => response.writeHead(url.endsWith('Lab') ? 401 : 503).end(body));
  const subscriptions = [];
  for (const name of ['Lab', 'Pharmacy'])
    subscriptions.push(
      await api.subscribe(`${receiver.url}/${name}`, { name, retry_schedule: [], max_in_flight: 100 }),
    );
  await api.publishMany(100, () => ({ data: { surname: 'CANARY4410' } }));
  await receiver.received(200);
  for (const answer of held) answer();
  await expect.poll(async () => (await api.get('/alerts')).data.length).toBe(2);

  await signIn(page, gateway, clinic, 'support');
  const bodies = [];
  page.on('response', (response) => bodies.push(response.text().catch(() => '')));
  await page.getByRole('link', { name: 'Alerts' }).click();
  await expect(page.getByRole('link', { name: 'Lab was paused' })).toBeVisible();
  await page.getByRole('link', { name: 'Dead letters' }).click();
  for (const name of ['Lab: Credentials refused', 'Pharmacy: Receiver error'])
    await expect(page.getByRole('heading', { name })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'camp.created' }).first().click();
  await expect(page.getByRole('dialog')).toContainText('Attempt 1');
  await expect(page.getByRole('button', { name: 'Reveal payload' })).toBeHidden();
  await page.keyboard.press('Escape');

  receiver.answerWith(200);
  for (const { path } of subscriptions) await api.put(`${path}/toggle`, { status: 'active' });
  await page.getByRole('button', { name: 'Retry 200' }).click();
  await confirm(page, 'Retry 200');
  await expect(page.getByText('Ended: 200 of 200 done.')).toBeVisible();
  await receiver.received(400);
  const seen = (await Promise.all(bodies)).join();
  expect([seen.includes('dead_letter'), seen.includes('CANARY4410')]).toEqual([true, false]);
  await page.goto(`${gateway.url}/audit`);
  await expect(page.getByText('The support role may not use the Audit log page.')).toBeVisible();
});

test('a superadmin reveals a payload as written, it hides again, and the read is in the audit log', async ({
  api,
  clinic,
  gateway,
  page,
  receiver,
}) => {
  const data = '{"id":7311405982217364019,"dose":0.250,"n":1.5E+3,"z":1,"10":2}';
  await api.subscribe(receiver.url);
  const event = await api.post('/events', `{"event_type":"vitals.recorded","data":${data}}`);
  await signIn(page, gateway, clinic, 'superadmin');
  await page.clock.install();
  await page.goto(`${gateway.url}/deliveries`);
  await page.getByRole('button', { name: 'vitals.recorded' }).click();
  await page.getByLabel('Reason to see the payload').fill('Dose query');
  await page.keyboard.press('Enter');
  await expect(page.getByText(data)).toBeVisible();
  await expectAccessible(page);
  await page.clock.fastForward(61_000);
  await expect(page.getByText(data)).toBeHidden();
  await page.goto(`${gateway.url}/audit?action=event.revealed`);
  await expect(page.getByRole('row', { name: event.id })).toContainText('Dose query');
});
