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
  await page.evaluate((id) => sessionStorage.setItem('carehook.clinic', id), clinic.id);
}

export const confirm = (page, name) => page.getByRole('alertdialog').getByRole('button', { name }).click();
