import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';

/** When each `webhook-id` first came. */
const arrivals = new Map<unknown, number>();
const servers: Server[] = [];

async function listen(answer: RequestListener): Promise<string> {
  const server = createServer(answer);
  servers.push(server);
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const receiver = {
  origin: await listen((request, response) => {
    const id = request.headers['webhook-id'];
    if (!arrivals.has(id)) arrivals.set(id, performance.now());
    request.resume().on('end', () => response.writeHead(204).end());
  }),
  arrivals,
  /** The origin of a new server that takes requests and never answers. */
  hanging: (): Promise<string> => listen((request) => request.resume()),
  close(): void {
    for (const server of servers) server.close().closeAllConnections();
  },
};
