import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import type { Reply } from '@/lib/http/reply';

export function sendReply(response: ServerResponse, { status, body, headers }: Reply, requestId: string): void {
  const all = {
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    'x-request-id': requestId,
    ...headers,
  };
  if (typeof body !== 'string') return void pipeline(body, response.writeHead(status, all), () => undefined);
  response.writeHead(status, status === 204 ? all : { ...all, 'content-length': Buffer.byteLength(body) }).end(body);
}
