import { request as plainRequest } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { isIPv6, type Socket } from 'node:net';
import { urlToHttpOptions } from 'node:url';
import { codedError } from './coded-error';

/** Asks the proxy for an address that has been checked, never for a name, which it might resolve otherwise. */
export function tunnel(proxy: URL, address: string, port: string, timeout: number): Promise<Socket> {
  const { auth, ...where } = urlToHttpOptions(proxy);
  const path = `${isIPv6(address) ? `[${address}]` : address}:${port}`;
  const headers = { host: path, ...(auth && { 'proxy-authorization': `Basic ${btoa(auth)}` }) };
  const open = proxy.protocol === 'https:' ? tlsRequest : plainRequest;
  return new Promise((resolve, reject) => {
    const fail = (why: string): void => reject(codedError('PROXY', `The outbound proxy ${why}`));
    // Left to itself, Node would check the proxy's certificate against the Host header.
    const servername = /[a-z]$/i.test(proxy.hostname) ? proxy.hostname : '';
    const asking = open({ ...where, method: 'CONNECT', path, headers, timeout, servername, agent: false });
    asking.on('timeout', () => asking.destroy());
    asking.on('error', ({ code }: NodeJS.ErrnoException) => fail(`could not be reached (${code})`));
    asking.on('connect', ({ statusCode }, socket) => {
      if (statusCode === 200) return resolve(socket.setTimeout(0));
      socket.destroy();
      fail(`answered ${statusCode}`);
    });
    asking.end();
  });
}
