import { URI } from 'otpauth';
import { client, withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { withPassword } from '../support/signed-in';

const FACTOR = '/me/second-factor';
const statusOf = async (caller, method, path, body?) => (await caller.send(method, path, body)).status;
const give = (caller, code) => statusOf(caller, 'POST', '/sign-in/code', { code });

async function enrol(person, { password }) {
  const app = URI.parse((await person.post(FACTOR, { current_password: password })).uri);
  const first = app.generate();
  const { recovery_codes } = await person.post(`${FACTOR}/confirm`, { code: first });
  return { first, next: () => app.generate({ timestamp: Date.now() + 30_000 }), recovery_codes };
}

test('a password alone no longer signs in, and each code works once', async ({ api, clinic, gateway, request }) => {
  const account = await gateway.user('support', clinic.uid);
  const signIn = () => withPassword(gateway.url, account, request);
  const [elsewhere, person] = [await signIn(), await signIn()];
  expect(await statusOf(person, 'POST', FACTOR, { current_password: 'a guess' })).toBe(422);
  const { first, next, recovery_codes } = await enrol(person, account);
  expect([await statusOf(person, 'GET', '/me'), await statusOf(elsewhere, 'GET', '/me')]).toEqual([200, 401]);
  expect(await statusOf(person, 'POST', FACTOR, { current_password: account.password })).toBe(409);

  const [one, two] = [await signIn(), await signIn()];
  expect(await one.get('/sign-in')).toEqual({ step: 'code', single_sign_on: null });
  expect([await statusOf(one, 'GET', '/me'), await statusOf(one, 'GET', FACTOR)]).toEqual([401, 401]);
  expect([
    await give(one, first),
    await give(one, 'éééééé'),
    await give(client(gateway.url, { origin: gateway.url }), first),
  ]).toEqual([422, 422, 401]);
  const spaced = next().replace(/^.../, '$& ');
  expect((await Promise.all([give(one, spaced), give(two, spaced)])).sort()).toEqual([204, 422]);

  expect(await give(await signIn(), ` ${recovery_codes[0].toUpperCase().replace('-', ' ')} `)).toBe(204);
  expect(await give(await signIn(), recovery_codes[0])).toBe(422);
  expect(await person.get(FACTOR)).toMatchObject({ recovery_codes_left: 9 });
  const renewed = await person.post(`${FACTOR}/recovery-codes`, { code: recovery_codes[1] });
  expect(await give(await signIn(), recovery_codes[2])).toBe(422);
  await person.post(`${FACTOR}/remove`, { code: renewed.recovery_codes[0] });
  await (await signIn()).get('/me');

  await enrol(person, account);
  const { link } = await api.post(`/users/${(await person.get('/me')).id}/reset`);
  await client(gateway.url).post('/users/accept', { ...account, token: link.split('#')[1] });
  expect(await (await signIn()).get(FACTOR)).toMatchObject({ confirmed_at: null });
});

test('a superadmin who is locked out by wrong codes gets back in from the command line', async ({
  clinic,
  gateway,
  request,
}) => {
  const account = await gateway.user('superadmin', clinic.uid);
  const signIn = () => withPassword(gateway.url, account, request);
  const { recovery_codes } = await enrol(await signIn(), account);
  const guesser = await signIn();
  for (let n = 0; n < 10; n++) await give(guesser, 'a guess');
  const late = await (await signIn()).send('POST', '/sign-in/code', { code: recovery_codes[0] });
  expect(late.text).toContain('Too many tries');

  expect((await gateway.command(['user', 'recover', '--email', 'no@one.example'])).stderr).toContain('No user has');
  const { stdout } = await gateway.command(['user', 'recover', '--email', account.email.toUpperCase()]);
  await client(gateway.url).post('/users/accept', { ...account, token: stdout.trim().split('#')[1] });
  const person = await signIn();
  await enrol(person, account);
  expect((await person.get('/audit?action=user.recovered')).data[0].details).toEqual({ email: account.email });
});

test('a second factor can be required for revealing, or of everyone', async ({ own, request }) => {
  await own.run('web');
  const root = withKey(own.url, await own.key('superadmin', '--phi'));
  const account = await own.user('superadmin', 'default');
  const person = await withPassword(own.url, account, request);
  const reveal = `/events/${(await root.publish()).id}/reveal`;
  const require = (caller, second_factor) => statusOf(caller, 'PUT', '/security/sign-in', { second_factor });
  expect(await require(person, 'everyone')).toBe(409);

  await require(root, ' Reveal');
  await person.get('/events');
  expect((await person.send('POST', reveal, { reason: 'Ticket 9' })).text).toContain('takes a second factor');
  expect(await statusOf(person, 'POST', '/api-keys', { name: 'Way round', role: 'admin', phi: true })).toBe(403);
  expect(await statusOf(person, 'POST', '/users', { email: 'way@round.example', role: 'superadmin' })).toBe(403);
  expect(await require(person, 'optional')).toBe(403);

  await require(root, 'everyone');
  expect([await statusOf(person, 'GET', '/events'), (await person.get('/sign-in')).step]).toEqual([401, 'enrol']);
  await enrol(person, account);
  await person.post(reveal, { reason: 'Ticket 9' });
  expect(await person.get('/security/sign-in')).toMatchObject({ users: 1, users_with_second_factor: 1 });
});
