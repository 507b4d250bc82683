import { createRequire } from 'node:module';
import type NextAuth from 'next-auth';
import type { AuthOptions } from 'next-auth';
import type Credentials from 'next-auth/providers/credentials';
import { LIMITS } from '@/lib/contracts/limits';
import { log, logFault } from '@/lib/infra/logger';
import { settings } from '@/lib/infra/settings';
import { signIn } from '@/lib/services/sign-ins/sign-in';
import { signOut } from '@/lib/services/sign-ins/sign-out';
import type { ApiRequest } from './api-request';
import { Reply } from './reply';
import { cookieSettings, cookiesOf } from './sign-in-cookie';

// next-auth is CommonJS with default exports, and is loaded with the first sign-in.
const load = <T>(name: string): T => (createRequire(import.meta.url)(name) as { default: T }).default;

function authOptions(ip: string): AuthOptions {
  const { name, secret, secure } = cookieSettings();
  const password = load<typeof Credentials>('next-auth/providers/credentials')({
    credentials: { email: {}, password: {} },
    async authorize(given) {
      // next-auth hands a thrown message to the browser, so only these fixed words are ever thrown.
      const result = await signIn(given?.email ?? '', given?.password ?? '', ip).catch((error: unknown) => {
        logFault(error, 'a sign-in failed');
        return 'unavailable';
      });
      if (typeof result === 'string') throw new Error(result);
      return result;
    },
  });
  return {
    secret,
    providers: [password],
    session: { strategy: 'jwt', maxAge: 12 * 3600 },
    cookies: { sessionToken: { name, options: { httpOnly: true, sameSite: 'lax', path: '/', secure } } },
    pages: { signIn: '/sign-in', error: '/sign-in' },
    events: { signOut: ({ token }) => (token?.sub ? signOut(token.sub, ip) : undefined) },
    logger: { error: (code) => log().warn({ code }, 'next-auth refused a request'), warn: () => undefined },
  };
}

/** Serves next-auth's routes under /api/auth, through the small part of a Next.js request and response that it uses. */
export async function answerAuth(request: ApiRequest): Promise<Reply> {
  process.env.NEXTAUTH_URL = settings().CAREHOOK_URL;
  const form = await request.bytes(LIMITS.requestBytes).catch(() => '');
  const incoming = {
    method: request.method,
    headers: request.headers,
    cookies: cookiesOf(request),
    query: { ...Object.fromEntries(request.query), nextauth: request.path.split('/').slice(3) },
    body: Object.fromEntries(new URLSearchParams(form.toString())),
  };
  const headers: Reply['headers'] = {};
  let [status, body] = [200, ''];
  const send = (value: unknown = ''): void => {
    body = typeof value === 'string' ? value : JSON.stringify(value);
    if (typeof value !== 'string') headers['content-type'] = 'application/json';
  };
  const outgoing = {
    status: (code: number): unknown => ((status = code), outgoing),
    getHeader: (name: string) => headers[name.toLowerCase()],
    setHeader: (name: string, value: string | string[]) => void (headers[name.toLowerCase()] = value),
    send,
    json: send,
    end: send,
  };
  await load<typeof NextAuth>('next-auth')(incoming as never, outgoing as never, authOptions(request.ip));
  return new Reply(status, body, headers);
}
