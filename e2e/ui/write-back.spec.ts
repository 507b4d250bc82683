import { patientText, serveCanvas } from '../support/fhir-servers';
import { expect, test } from '../support/fixtures';
import { expectAccessible, signIn } from '../support/pages';

test('a superadmin connects Canvas, finds a failed write and retries it', async ({
  page,
  gateway,
  clinic,
  api,
  receiver,
}) => {
  const canvas = serveCanvas(receiver);
  await signIn(page, gateway, clinic, 'superadmin', '/subscriptions/new');
  await page.getByLabel('Send to').selectOption('fhir');
  await page.getByLabel('Kind of server').selectOption('canvas');
  await page.getByLabel('Name', { exact: true }).fill('Canvas');
  await page.getByLabel('FHIR base URL').fill(canvas.url);
  await page.getByLabel('All events').check();
  await page.getByLabel('Credentials').selectOption('oauth2');
  await page.getByLabel('Token URL').fill(canvas.auth.token_url);
  await page.getByLabel('Client id').fill(canvas.auth.client_id);
  await page.getByLabel('Client secret').fill(canvas.auth.client_secret);
  await page.getByLabel('Purpose').fill('Keeping the chart current');
  await page.getByRole('button', { name: 'Create subscription' }).click();
  await page.getByRole('link', { name: 'Edit' }).click();
  await page.getByRole('button', { name: 'Save changes' }).click();
  await page.getByRole('button', { name: 'Show the request' }).waitFor();

  const event = await api.publish({ canvasPatientId: 'p1' }, { event_type: 'patient.archived' });
  await api.delivery(event, { status: 'dead_letter' });
  await page.goto(`${gateway.url}/sync`);
  await expect(page.getByRole('row', { name: /patient.archived/ })).toContainText('not found: 404');
  await expectAccessible(page);
  canvas.set('Patient/p1', patientText('p1'), 0);
  await page.getByRole('button', { name: 'patient.archived' }).click();
  await page.getByRole('button', { name: 'Retry now' }).click();
  await api.delivery(event, { status: 'success' });
  expect(canvas.get('Patient/p1').active).toBe(false);
});
