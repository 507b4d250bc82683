import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import { Agent, buildConnector, type Dispatcher } from 'undici';
import { LIMITS } from '@/lib/contracts/limits';
import { type AddressPolicy, addressProblem, originProblem } from '@/lib/domain/address-policy';
import { settings } from './settings';

export interface Answer {
  status: number;
  retryAfter: string | undefined;
  body: Buffer;
  truncated: boolean;
}

export function addressPolicy(): AddressPolicy {
  return { allowHttp: settings().CAREHOOK_ALLOW_HTTP, allowNetworks: settings().CAREHOOK_ALLOW_NETWORKS };
}

const coded = (code: string, message: string): Error => Object.assign(new Error(message), { code });

/** The socket dials only what this returns, so a name cannot change its address between the check and the use. */
const lookUpAllowed: LookupFunction = (hostname, options, done) => {
  lookup(hostname, { ...options, all: true }, (error, found) => {
    if (error) return done(error, []);
    const allowed = found.filter(({ address }) => !addressProblem(address, addressPolicy()));
    const [first] = allowed;
    if (!first) return done(coded('BLOCKED', addressProblem(found[0]!.address, addressPolicy())!), []);
    return options.all ? done(null, allowed) : done(null, first.address, first.family);
  });
};

const connect = buildConnector({
  lookup: lookUpAllowed,
  minVersion: 'TLSv1.2',
  rejectUnauthorized: true,
  timeout: 30_000,
});

// undici's own timeouts measure gaps. Each request has one deadline instead.
const agent = new Agent({
  headersTimeout: 0,
  bodyTimeout: 0,
  connect(options, done) {
    const problem = originProblem(options.protocol, options.hostname, addressPolicy());
    if (problem) done(coded('BLOCKED', problem), null);
    else connect(options, done);
  },
});

function postOnce(url: URL, headers: Record<string, string>, body: Buffer, timeoutMs: number): Promise<Answer> {
  return new Promise((resolve, reject) => {
    let controller: Dispatcher.DispatchController | undefined;
    let ended: Error | undefined;
    let head: Pick<Answer, 'status' | 'retryAfter'> | undefined;
    const chunks: Buffer[] = [];
    let size = 0;

    // Once the status is in, it stands, however the body ends.
    function finish(error?: Error): void {
      clearTimeout(deadline);
      if (!head) return reject(error);
      const kept = Buffer.concat(chunks, Math.min(size, LIMITS.replyBytes));
      resolve({ status: head.status, retryAfter: head.retryAfter, body: kept, truncated: Boolean(error) });
    }
    function abort(error: Error): void {
      finish((ended = error));
      controller?.abort(error);
    }
    const deadline = setTimeout(() => abort(coded('DEADLINE', 'The deadline passed')), timeoutMs);

    agent.dispatch(
      { origin: url.origin, path: url.pathname + url.search, method: 'POST', headers, body },
      {
        onRequestStart: (started) => (ended ? started.abort(ended) : void (controller = started)),
        onResponseStart(_controller, status, { 'retry-after': retryAfter }) {
          if (status >= 200) head = { status, retryAfter: Array.isArray(retryAfter) ? retryAfter[0] : retryAfter };
        },
        onResponseData(_controller, chunk) {
          chunks.push(chunk);
          if ((size += chunk.length) > LIMITS.replyBytes) abort(coded('TOO_LONG', 'The reply is too long to keep'));
        },
        onResponseEnd: () => finish(),
        onResponseError: (_controller, error) => finish(error),
      },
    );
  });
}

/** Whether the other side closed a connection that had already served a request: the keep-alive race. */
function hitStaleSocket(error: unknown): boolean {
  const { code, socket } = error as { code?: string; socket?: { bytesRead?: number } };
  return code === 'ECONNRESET' || code === 'EPIPE' || (code === 'UND_ERR_SOCKET' && Boolean(socket?.bytesRead));
}

/** POSTs under the address policy and follows no redirect. It rejects when no status came in time. */
export function post(url: URL, headers: Record<string, string>, body: Buffer, timeoutMs: number): Promise<Answer> {
  const deadline = performance.now() + timeoutMs;
  return postOnce(url, headers, body, timeoutMs).catch((error: unknown) => {
    if (!hitStaleSocket(error)) throw error;
    return postOnce(url, headers, body, Math.max(1, deadline - performance.now()));
  });
}
