import { Webhook } from 'standardwebhooks';
import { withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { expectAccessible, submitAccount } from '../support/pages';

test('from the set-up link to a delivery in the log', async ({ own, page, receiver }) => {
  const start = own.spawn('start');
  await expect.poll(() => own.output, { timeout: 120_000 }).toContain('/setup#');
  const link = /http\S+\/setup#\S+/.exec(own.output)[0];
  await page.goto(link);
  await submitAccount(page, 'short', 'Create account');
  await expect(page.getByText('Must be at least 12 characters')).toBeVisible();
  await submitAccount(page, 'a long test password', 'Create account');

  await page.getByRole('link', { name: 'Create a subscription' }).click();
  await page.getByLabel('Name', { exact: true }).fill('<img src=x> Lab');
  await page.getByLabel('Endpoint URL').fill('lab');
  await page.getByLabel('All events').check();
  await page.getByLabel('The whole event').check();
  await page.getByLabel('Purpose').fill('Lab orders');
  await page.getByRole('button', { name: 'Create subscription' }).click();
  await expect(page.getByLabel('Endpoint URL')).toHaveAccessibleDescription(/Must be a whole URL/);
  await expectAccessible(page);
  await page.getByLabel('Endpoint URL').fill(receiver.url);
  await page.getByRole('button', { name: 'Create subscription' }).click();
  const secret = await page.getByText(/^whsec_/).innerText();
  await page.getByRole('button', { name: 'I have saved it' }).click();
  await expect(page.getByRole('heading', { name: '<img src=x> Lab' })).toBeVisible();

  await page.getByLabel('Data', { exact: true }).fill('{"dose": 0.250}');
  await page.getByRole('button', { name: 'Send test event' }).click();
  await expect(page.getByRole('figure', { name: 'Reply' })).toContainText('thanks');
  const [{ body, headers }] = receiver.requests;
  expect(body).toContain('{"dose": 0.250}');
  expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'webhook.test' });
  await expectAccessible(page);

  receiver.respond = (response) => response.end(Buffer.alloc(200_000));
  await withKey(own.url, await own.key('publisher')).publish();
  await page.getByRole('link', { name: 'Delivery log' }).click();
  await expect(page.getByRole('row', { name: /webhook.test \(test\) Delivered/ })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'patient.registered' }).click();
  await expect(page.getByRole('dialog')).toContainText('The receiver answered 200');
  await page.keyboard.press('Escape');

  const cookies = await page.context().cookies();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page).toHaveURL(/\/sign-in$/);
  const cookie = cookies.map(({ name, value }) => `${name}=${value}`).join('; ');
  expect((await fetch(`${own.url}/api/v1/me`, { headers: { cookie } })).status).toBe(401);
  await page.goto(link);
  await submitAccount(page, 'a long test password', 'Create account');
  await expect(page.getByText('This set-up link is not valid any more')).toBeVisible();
  await page.goto(own.url);
  await expect(page).toHaveURL(/\/sign-in$/);
  await submitAccount(page, 'not the password', 'Sign in');
  await expect(page.getByText('The email address or the password is wrong.')).toBeVisible();
  await submitAccount(page, 'a long test password', 'Sign in');
  await page.getByRole('link', { name: 'Subscriptions' }).click();
  await expect(page.getByRole('link', { name: '<img src=x> Lab' })).toBeVisible();
  await own.stop(start);
});
