import type { ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import type { Reply } from '@/lib/http/reply';
import { logFault } from '@/lib/infra/logger';

export function sendReply(response: ServerResponse, { status, body, headers }: Reply, requestId: string): void {
  const all = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', 'x-request-id': requestId, ...headers };
  if (body instanceof Readable) {
    // A failure breaks the connection, so that a download that was cut short cannot pass for a whole one.
    pipeline(body, response.writeHead(status, all), (error) => {
      if (error) logFault(error, 'a download was cut short', { request_id: requestId });
    });
  } else {
    response.writeHead(status, status === 204 ? all : { ...all, 'content-length': Buffer.byteLength(body) }).end(body);
  }
}
