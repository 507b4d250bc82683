import { client } from './client';

/** Signs in through next-auth, as a browser does, and returns a client that carries the cookie. */
export async function withPassword(url, account, request, headers = {}) {
  const { csrfToken } = await (await request.get(`${url}/api/auth/csrf`)).json();
  await request.post(`${url}/api/auth/callback/credentials`, { form: { ...account, csrfToken, json: 'true' } });
  const cookie = (await request.storageState()).cookies.map(({ name, value }) => `${name}=${value}`).join('; ');
  return client(url, { cookie, origin: url, ...headers });
}

export async function signedIn(gateway, clinic, role, request) {
  return withPassword(gateway.url, await gateway.user(role, clinic.uid), request, { 'x-clinic': clinic.uid });
}
