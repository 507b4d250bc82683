import { client } from './client';

/** Signs in through next-auth, as a browser does, and returns a client that carries the cookie. */
export async function withPassword(url, account, request, headers = {}) {
  const { csrfToken } = await (await request.get(`${url}/api/auth/csrf`)).json();
  await request.post(`${url}/api/auth/callback/credentials`, { form: { ...account, csrfToken, json: 'true' } });
  const cookie = (await request.storageState()).cookies.map(({ name, value }) => `${name}=${value}`).join('; ');
  return client(url, { cookie, origin: url, ...headers });
}

/** Invites a user with this role, who accepts and signs in. */
export async function signedIn(gateway, clinic, role, request) {
  const account = { email: `${role}@${clinic.uid}.example`, password: 'a long test password' };
  const { link } = await clinic.root.post('/users', { ...account, role });
  await client(gateway.url).post('/users/accept', { ...account, token: link.split('#')[1] });
  return withPassword(gateway.url, account, request, { 'x-clinic': clinic.uid });
}
