import { createHash, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import createRouter, { type HTTPMethod } from 'find-my-way';
import pg from 'pg';
import { z } from 'zod';
import { inTransaction } from './database';
import { found, Refusal } from './refusal';
import type { Route } from './route';

const MAX_BODY_BYTES = 100_000;
const CONFLICTS: Record<string, string> = { 23505: 'That record exists already.', 23503: 'Other records refer to it.' };

const digest = (value = ''): Buffer => createHash('sha256').update(value).digest();

async function readBody(request: IncomingMessage): Promise<object> {
  let body = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAX_BODY_BYTES) throw new Refusal(413, `A body is at most ${MAX_BODY_BYTES} bytes.`);
  }
  try {
    return z.looseObject({}).parse(JSON.parse(new TextDecoder().decode(body) || '{}'));
  } catch {
    throw new Refusal(400, 'The body must be a JSON object.');
  }
}

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof z.ZodError) return new Refusal(422, z.prettifyError(error));
  const { name, code = '' } = error as pg.DatabaseError;
  if (CONFLICTS[code]) return new Refusal(409, CONFLICTS[code]);
  // A database's message can quote a patient's details.
  console.error(`A request failed: ${name} ${code}`);
  return new Refusal(500, 'The request failed.');
}

export function createClinicServer(pool: pg.Pool, token: string, routes: Route[]): Server {
  const router = createRouter({ ignoreTrailingSlash: true });
  for (const each of routes) router.on(each.method, `/api/v1${each.path}`, () => undefined, each);

  async function answer(request: IncomingMessage): Promise<unknown> {
    if (!timingSafeEqual(digest(request.headers.authorization), digest(`Bearer ${token}`))) {
      throw new Refusal(401, 'Send CLINIC_TOKEN as a bearer token.');
    }
    const { store, params } = found(router.find(request.method as HTTPMethod, request.url!) ?? undefined, 'route');
    const input = { ...(await readBody(request)), ...params };
    return inTransaction(pool, (tx) => (found(store ?? undefined, 'route') as Route).handle(tx, input));
  }

  return createServer(async (request, response) => {
    const reply = await answer(request).catch((error: unknown) => {
      const { status, message } = refusalOf(error);
      response.statusCode = status;
      return { detail: message };
    });
    response.setHeader('content-type', 'application/json').end(JSON.stringify(reply));
  });
}
