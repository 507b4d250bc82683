import { randomUUID } from 'node:crypto';
import { test as base } from '@playwright/test';
import { withKey } from './client';
import { Gateway } from './gateway';
import { startReceiver } from './receiver';

export { expect } from '@playwright/test';

/** A new clinic, with a superadmin's client that may see content, and a maker of clients for other roles. */
export async function newClinic({ url, rootKey }) {
  const uid = randomUUID();
  const { id } = await withKey(url, rootKey).post('/clinics', { name: 'Riverside', uid });
  const root = withKey(url, rootKey, { 'x-clinic': uid });
  const keyFor = async (role, phi = false) => (await root.post('/api-keys', { name: role, role, phi })).key;
  return {
    id,
    uid,
    root,
    keyFor,
    as: async (role, phi?) => withKey(url, await keyFor(role, phi), { 'x-clinic': uid }),
  };
}

export const test = base.extend({
  /** Shared by the tests of one Playwright worker, each in a clinic of its own. */
  gateway: [
    async ({}, use) => {
      const gateway = await Gateway.create();
      await gateway.run('web');
      await gateway.run('worker');
      await use(Object.assign(gateway, { rootKey: await gateway.key('superadmin', '--phi') }));
      await gateway.destroy();
    },
    { scope: 'worker' },
  ],
  clinic: async ({ gateway }, use) => use(await newClinic(gateway)),
  api: async ({ clinic }, use) => use(await clinic.as('admin')),
  receiver: async ({}, use) => {
    const receiver = await startReceiver();
    await use(receiver);
    receiver.close();
  },
  /** An installation that the test alone uses, with nothing started yet. */
  own: async ({}, use) => {
    const gateway = await Gateway.create();
    await use(gateway);
    await gateway.destroy();
  },
});
