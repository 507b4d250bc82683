import { withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { button, confirm, field, hydrated, link, signIn } from '../support/pages';

test('an admin invites a user, who sets and changes a password and loses access when deactivated', async ({
  browser,
  clinic,
  gateway,
  page,
}) => {
  await signIn(page, gateway, clinic, 'admin');
  await link(page, 'Users').click();
  await button(page, 'Invite user').click();
  await field(page, 'Email').fill(` Ravi@${clinic.uid}.example`);
  await button(page, 'Make invitation link').click();
  const invitation = await page.getByText(/\/accept#/).innerText();
  await button(page, 'I have saved it').click();

  const ravi = await browser.newPage();
  await ravi.goto(invitation);
  await hydrated(ravi);
  await field(ravi, 'Password').fill('a first long password');
  await button(ravi, 'Save and sign in').click();
  await link(ravi, 'Your account').click();
  await field(ravi, 'Current password').fill('a first long password');
  await field(ravi, 'New password').fill('a second long password');
  await button(ravi, 'Change password').click();
  await expect(ravi.getByText('Your password is changed')).toBeVisible();

  await button(page.getByRole('row', { name: 'ravi@' }), 'Manage').click();
  await button(page, 'Deactivate').click();
  await confirm(page, 'Deactivate');
  await expect(ravi).toHaveURL(/\/sign-in$/);
  await ravi.close();

  await link(page, 'API keys').click();
  await button(page, 'New key').click();
  await field(page, 'Name').fill('Ward system');
  await page.keyboard.press('Enter');
  const publisher = withKey(gateway.url, await page.getByText(/^chk_/).innerText());
  await publisher.publish();
  await button(page, 'I have saved it').click();
  await button(page.getByRole('row', { name: 'Ward system' }), 'Revoke').click();
  await confirm(page, 'Revoke');
  await expect(page.getByRole('row', { name: 'Ward system' })).toContainText('Revoked');
  expect((await publisher.send('GET', '/me')).status).toBe(401);
});

test('a superadmin makes a clinic and switches to it', async ({ clinic, gateway, page }) => {
  await signIn(page, gateway, clinic, 'superadmin');
  await link(page, 'Clinics').click();
  await button(page, 'New clinic').click();
  await field(page, 'Name').fill('Hillside');
  await field(page, 'Short id').fill(`hill-${clinic.uid}`);
  await button(page, 'Save clinic').click();
  await field(page, 'Clinic').selectOption('Hillside');
  await expect(page.getByText('Steps to a first delivery')).toBeVisible();
  await expect(field(page, 'Clinic').locator('option:checked')).toHaveText('Hillside');
});

test('background refresh does not keep a sign-in alive, and a key press does', async ({ clinic, gateway, page }) => {
  await signIn(page, gateway, clinic, 'support');
  const own = 'user_id = (SELECT id FROM users WHERE email = $1)';
  const email = [`support@${clinic.uid}.example`];
  const idle = async () =>
    (await gateway.sql(`SELECT active_at < now() - interval '10 minutes' AS idle FROM sign_ins WHERE ${own}`, email))[0]
      .idle;
  await expect(page.getByText('Needs attention')).toBeVisible();
  await gateway.sql(`UPDATE sign_ins SET active_at = now() - interval '14 minutes' WHERE ${own}`, email);
  await page.waitForResponse('**/me?');
  expect(await idle()).toBe(true);
  await page.keyboard.press('Tab');
  await expect.poll(idle).toBe(false);
});
