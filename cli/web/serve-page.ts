import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type next from 'next';
import { packageRoot } from '@/lib/infra/package-root';
import { settings } from '@/lib/infra/settings';

type PageHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

async function startNext(): Promise<PageHandler> {
  Object.assign(process.env, { NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' });
  const createApp = createRequire(import.meta.url)('next') as typeof next;
  const app = createApp({ dir: packageRoot, dev: false, hostname: settings().HOST, port: settings().PORT });
  await app.prepare();
  return app.getRequestHandler();
}

function contentSecurityPolicy(nonce: string): string {
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}' 'strict-dynamic'`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}

let handler: Promise<PageHandler> | undefined;

/** Hands a request to Next.js, which starts with the first one: a process that only takes events never loads it. */
export async function servePage(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const nonce = randomBytes(16).toString('base64');
  const policy = contentSecurityPolicy(nonce);
  // Next.js reads the nonce for its own scripts from the request.
  Object.assign(request.headers, { 'content-security-policy': policy, 'x-nonce': nonce });
  response.setHeader('content-security-policy', policy);
  response.setHeader('x-content-type-options', 'nosniff');
  response.setHeader('referrer-policy', 'same-origin');
  if (settings().CAREHOOK_URL.startsWith('https:')) response.setHeader('strict-transport-security', 'max-age=31536000');
  const handle = await (handler ??= startNext());
  await handle(request, response);
}
