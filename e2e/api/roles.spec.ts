import { client } from '../support/client';
import { expect, newClinic, test } from '../support/fixtures';

import { operations } from '../support/operations';
import { furnish, refusesInput, rolesFor } from '../support/roles';
import { signedIn } from '../support/signed-in';

const guarded = operations.filter(([name]) => rolesFor(name)[0] !== 'anyone');

for (const role of ['superadmin', 'admin', 'support', 'integrator', 'publisher']) {
  for (const kind of role === 'publisher' ? ['key'] : ['key', 'user']) {
    test(`every operation as a ${kind} with the role ${role}`, async ({ clinic, gateway, receiver, request }) => {
      const { call } = await furnish(clinic, receiver, gateway);
      const caller =
        kind === 'key' ? await clinic.as(role, role === 'superadmin') : await signedIn(gateway, clinic, role, request);
      for (const [name, operation] of guarded) {
        const { status, text } = await call(caller, name, operation);
        expect(status < 300 || (status === 422 && refusesInput(name)) ? 'allowed' : status, `${name}: ${text}`).toBe(
          rolesFor(name).some((who) => who === role || (who === 'people' && kind === 'user')) ? 'allowed' : 403,
        );
      }
    });
  }
}

test('every operation with no credentials, and as another clinic', async ({ clinic, gateway, receiver }) => {
  const { call, ids } = await furnish(clinic, receiver, gateway);
  const key = await (await newClinic(gateway)).keyFor('admin', true);
  for (const [name, operation] of guarded) {
    expect((await call(client(gateway.url), name, operation)).status, name).toBe(401);
    expect(
      (await call(client(gateway.url, { 'x-api-key': key, 'x-clinic': clinic.uid }), name, operation)).status,
      name,
    ).toBe(404);
    const { status, text } = await call(client(gateway.url, { 'x-api-key': key }), name, operation);
    if (operation.params)
      expect(status, name).toBe(rolesFor(name).includes('admin') || operation.permission === 'reveal' ? 404 : 403);
    else for (const id of ids) expect(text, name).not.toContain(id);
  }
  expect((await client(gateway.url).send('GET', '/health')).status).toBe(200);
  expect(
    (
      await client(gateway.url).send('POST', '/setup', {
        token: 'guess',
        email: 'a@b.example',
        password: 'a long test password',
      })
    ).status,
  ).toBe(403);
});

test('after ten wrong passwords the right one is refused too', async ({ clinic, gateway, request }) => {
  await signedIn(gateway, clinic, 'support', request);
  const { csrfToken } = await (await request.get(`${gateway.url}/api/auth/csrf`)).json();
  const tryWith = async (password) => {
    const form = { email: `SUPPORT@${clinic.uid}.example`, password, csrfToken, json: 'true' };
    return (await request.post(`${gateway.url}/api/auth/callback/credentials`, { form })).text();
  };
  for (let n = 0; n < 10; n++) expect(await tryWith('a guess')).toContain('error=wrong');
  expect(await tryWith('a long test password')).toContain('error=throttled');
});

test('nobody grants more than they hold, and a revoked key is refused at once', async ({ api, clinic, gateway }) => {
  const plainSuperadmin = await clinic.as('superadmin');
  for (const [caller, fields] of [
    [api, { role: 'superadmin' }],
    [api, { role: 'support', phi: true }],
    [plainSuperadmin, { role: 'admin', phi: true }],
  ]) {
    expect((await caller.send('POST', '/api-keys', { name: 'More', ...fields })).status).toBe(403);
  }
  const event = await api.publish({}, { tags: ['patient_sex:female'] });
  expect((await plainSuperadmin.send('POST', `/events/${event.id}/reveal`)).status).toBe(403);
  expect((await api.send('GET', '/webhooks/logs?tag=patient_sex:female')).status).toBe(403);
  expect((await clinic.root.get('/events?tag=patient_sex:female')).data).toMatchObject([{ id: event.id }]);
  const { id, key } = await api.post('/api-keys', { name: 'Short-lived', role: 'support' });
  const holder = client(gateway.url, { 'x-api-key': key });
  await holder.get('/me');
  await api.send('DELETE', `/api-keys/${id}`);
  expect((await holder.send('GET', '/me')).status).toBe(401);
});

test('a person reveals with a reason, under audit, never from another site, and is signed out when idle', async ({
  clinic,
  gateway,
  request,
}) => {
  const person = await signedIn(gateway, clinic, 'superadmin', request);
  const { id } = await person.publish({ book_no: 12 });
  const reveal = (body, headers?) => person.send('POST', `/events/${id}/reveal`, body, headers);
  expect((await reveal({})).status).toBe(422);
  expect((await reveal({ reason: 'Ticket 9' }, { origin: 'http://127.0.0.1:1' })).status).toBe(403);
  expect((await reveal({ reason: 'Ticket 9' })).body).toEqual({ payload: '{"book_no":12}', subject: '12', tags: [] });
  expect((await person.get('/audit?action=event.revealed')).data).toMatchObject([
    { target_id: id, reason: 'Ticket 9', actor_type: 'user' },
  ]);
  await gateway.sql("UPDATE sign_ins SET active_at = now() - interval '16 minutes'");
  expect((await person.send('GET', '/me')).status).toBe(401);
});
