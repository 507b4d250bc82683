import { expect, test } from '../support/fixtures';
import { confirm, expectAccessible, signIn } from '../support/pages';

test('an admin browses the catalogue, adds a type, archives it and chooses to refuse', async ({
  page,
  api,
  clinic,
  gateway,
}) => {
  await signIn(page, gateway, clinic, 'admin', '/catalogue?type=patient.registered');
  const drawer = page.getByRole('dialog');
  await expect(drawer.getByRole('listitem').filter({ hasText: 'patient_name' })).toContainText('PHI');
  await expectAccessible(page);
  await drawer.getByRole('button', { name: 'Close' }).click();

  await page.getByRole('button', { name: 'Add event type' }).click();
  await drawer.getByLabel('Name').fill('referral.sent');
  await drawer.getByLabel('Example').fill('{}');
  await drawer.getByRole('button', { name: 'Save event type' }).click();
  await expect(drawer).toContainText('Does not fit the schema');
  await drawer.getByLabel('Example').fill('{"patient_id": "P1"}');
  await drawer.getByRole('button', { name: 'Save event type' }).click();
  await drawer.getByRole('button', { name: 'Archive' }).click();
  await confirm(page, 'Archive');
  await expect(drawer.getByRole('button', { name: 'Restore' })).toBeVisible();
  await drawer.getByRole('button', { name: 'Close' }).click();

  await page.getByRole('button', { name: 'Refuse them' }).click();
  await confirm(page, 'Refuse them');
  await expect(page.getByRole('button', { name: 'Accept them' })).toBeVisible();
  expect((await api.send('POST', '/events', { event_type: 'referral.sent', data: {} })).status).toBe(422);
});

test('the API reference needs no sign-in and no other host', async ({ page, gateway }) => {
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  await page.goto(`${gateway.url}/docs`);
  await page.getByText('Publish an event', { exact: true }).click();
  await expect(page.getByText('It reaches receivers exactly as written')).toBeVisible();
  await page.getByLabel('Search').fill('vitals');
  await expect(page.getByText('Publish an event', { exact: true })).toBeHidden();
  await page.getByText('vitals.recorded').click();
  await expect(page.getByText('data.book_no', { exact: true })).toBeVisible();
  await expectAccessible(page);
  expect([...origins]).toEqual([gateway.url]);
});
