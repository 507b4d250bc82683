import { client } from '../support/client';
import { expect, newClinic, test } from '../support/fixtures';
import { withPassword } from '../support/signed-in';

const password = 'a long test password';
const accept = (gateway, { link }) =>
  client(gateway.url).send('POST', '/users/accept', { token: link.split('#')[1], password });

test('a link works once, and a new role, a deactivation and a reset hold from the next request', async ({
  api,
  clinic,
  gateway,
  request,
}) => {
  const email = `mei@${clinic.uid}.example`;
  const user = await api.post('/users', { email, role: 'support' });
  expect([user.status, (await accept(gateway, user)).status, (await accept(gateway, user)).status]).toEqual([
    'invited',
    200,
    403,
  ]);
  const mei = await withPassword(gateway.url, { email, password }, request);
  const triage = async () => (await mei.send('GET', '/webhooks/dead-letters')).status;
  const change = (body) => api.put(`/users/${user.id}`, body).then(triage);
  expect(await triage()).toBe(200);
  expect(await change({ role: 'Integrator' })).toBe(403);
  expect(await change({ is_active: false })).toBe(401);
  expect(await change({ is_active: true, role: 'admin' })).toBe(200);
  expect((await mei.send('PUT', `/users/${user.id}`, { is_active: false })).status).toBe(409);
  expect((await mei.send('PUT', '/me/password', { current_password: 'a guess', password })).body.fields).toMatchObject([
    { path: 'current_password' },
  ]);
  await api.post(`/users/${user.id}/reset`);
  expect(await triage()).toBe(401);
  expect((await (await withPassword(gateway.url, { email, password }, request)).send('GET', '/me')).status).toBe(401);
});

test("an admin cannot reach a superadmin's or another clinic's account", async ({ api, clinic, gateway }) => {
  const other = await newClinic(gateway);
  const invitation = { email: `omar@${clinic.uid}.example`, role: 'admin' };
  const user = await api.post('/users', invitation);
  for (const caller of [api, await clinic.as('superadmin')]) {
    expect((await caller.send('PUT', `/users/${user.id}`, { role: 'superadmin' })).status).toBe(403);
    expect((await caller.send('POST', '/users', { email: 'root@clinic.example', role: 'superadmin' })).status).toBe(
      403,
    );
  }
  expect((await (await other.as('admin')).send('POST', '/users', invitation)).status).toBe(409);
  const again = await other.root.post('/users', invitation);
  expect([(await accept(gateway, user)).status, (await accept(gateway, again)).status]).toEqual([403, 200]);
  expect((await api.send('POST', `/users/${user.id}/reset`)).status).toBe(403);
  await clinic.root.put(`/users/${user.id}`, { role: 'superadmin' });
  expect((await api.send('PUT', `/users/${user.id}`, { is_active: false })).status).toBe(404);

  await clinic.root.put(`/users/${user.id}`, { is_active: false });
  await other.root.put(`/users/${user.id}`, { role: 'integrator' });
  expect((await api.get('/users')).data, 'a demotion does not bring back the clinics of before').toEqual([]);
});
