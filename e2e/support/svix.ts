import { expect } from '@playwright/test';
import { Svix } from 'svix';

const TIMES = 'createdAt updatedAt';
const MESSAGE = 'id eventType payload timestamp';
const ATTEMPT =
  'id msgId endpointId url response responseStatusCode responseDurationMs status statusText triggerType timestamp';

/** The fields without which the Python SDK refuses a reply, by the end of the path. The first match counts. */
const REQUIRED = [
  [/\/attempt\//, ATTEMPT],
  [/\/msg\/[^/]+\/endpoint$/, `id url description version status statusText ${TIMES}`],
  [/\/endpoint\/[^/]+\/msg$/, `${MESSAGE} status statusText`],
  [/\/(msg(\/[^/]+)?|send-example)$/, MESSAGE],
  [/\/endpoint(\/[^/]+)?$/, `id url description metadata version ${TIMES}`],
  [/\/event-type/, `name description deprecated ${TIMES}`],
  [/\/app(\/[^/]+)?$/, `id name metadata ${TIMES}`],
  [/\/recover$/, 'id status task updatedAt'],
  [/\/stats$/, 'success pending sending fail canceled'],
  [/\/secret$/, 'key'],
  [/\/headers$/, 'headers sensitive'],
];

async function checkingFetch(url, init) {
  const response = await fetch(url, init);
  const { pathname } = new URL(url);
  const fields = REQUIRED.find(([path]) => path.test(pathname))?.[1].split(' ');
  if (!fields || !response.ok || response.status === 204) return response;
  const body = await response.clone().json();
  if (body.data) expect([typeof body.done, 'iterator' in body]).toEqual(['boolean', true]);
  for (const item of body.data ?? [body]) {
    expect(
      fields.filter((field) => item[field] === undefined || item[field] === null),
      pathname,
    ).toEqual([]);
    if ('payload' in item) expect(item.payload.constructor).toBe(Object);
  }
  return response;
}

/** The official client, with every reply checked for what Svix's stricter SDKs need. */
export const svixClient = ({ url }, key) => new Svix(key, { serverUrl: url, fetch: checkingFetch, numRetries: 0 });

/** The status of a refusal, then its code or the first field at fault. */
export const refusal = (call) =>
  call.then(
    () => 'allowed',
    ({ code, body }) => `${code} ${body.code ?? body.detail[0].loc.join('.')}`,
  );
