import { expect, test } from '../support/fixtures';
import { expectAccessible, signIn } from '../support/pages';

test('an admin sets who is mailed alerts, from a pasted list', async ({ api, clinic, gateway, page }) => {
  await signIn(page, gateway, clinic, 'admin', '/alerts');
  await page.getByText('nobody is mailed').click();
  const save = async (typed) => {
    await page.getByLabel('Recipients').fill(typed);
    await page.getByRole('button', { name: 'Save recipients' }).click();
  };
  await save('the front desk');
  await expect(page.getByText('Must be one email address')).toBeVisible();
  await save('"Lee, Ann" <Ann@clinic.example>; it@clinic.example,');
  await expect(page.getByText('2 on the list')).toBeVisible();
  expect((await api.get('/alerts/recipients')).emails).toEqual(['ann@clinic.example', 'it@clinic.example']);
  await expectAccessible(page);
});
