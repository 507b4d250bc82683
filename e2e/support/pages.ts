import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';

export async function expectAccessible(page) {
  await expect(page).toHaveTitle(/Carehook/);
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.filter(({ impact }) => ['serious', 'critical'].includes(impact))).toEqual([]);
}

export async function submitAccount(page, password, button, email = 'Asha@Clinic.example') {
  await page.waitForLoadState('networkidle');
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: button }).click();
}

export async function signIn(page, gateway, clinic, role) {
  const { email, password } = await gateway.user(role, clinic.uid);
  await page.goto(`${gateway.url}/sign-in`);
  await submitAccount(page, password, 'Sign in', email);
  await page
    .getByRole('main')
    .getByRole('heading', { level: 1, name: /^(?!Sign in)/ })
    .waitFor();
  if (role !== 'superadmin') return;
  await Promise.all([page.waitForEvent('load'), field(page, 'Clinic').selectOption(clinic.id)]);
}

export const confirm = (page, name) => page.getByRole('alertdialog').getByRole('button', { name }).click();

/** Reaches a control with the Tab key alone, then presses `key` on it. */
export async function press(page, control, key = 'Enter') {
  await control.waitFor();
  for (let tabs = 0; !(await control.evaluate((element) => element === document.activeElement)); tabs++) {
    if (tabs === 300) throw new Error(`The Tab key does not reach ${control}`);
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press(key);
}

/** Replaces a control's text by keyboard. */
export async function type(page, control, text) {
  await press(page, control, 'Control+a');
  await page.keyboard.insertText(text);
}

export const button = (within, name) => within.getByRole('button', { name, exact: true });
export const link = (page, name) => page.getByRole('link', { name }).first();
export const field = (page, label) => page.getByLabel(label, { exact: true });
