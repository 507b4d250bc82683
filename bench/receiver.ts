import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/** When each `webhook-id` first came. */
const arrivals = new Map<unknown, number>();

const server = createServer({ requestTimeout: 0 }, (request, response) => {
  request.resume();
  if (request.url === '/hang') return;
  const id = request.headers['webhook-id'];
  if (!arrivals.has(id)) arrivals.set(id, performance.now());
  request.on('end', () => response.writeHead(204).end());
});
await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');

/** Answers 204, or never on the path /hang. */
export const receiver = {
  origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  arrivals,
  close(): void {
    server.close().closeAllConnections();
  },
};
