import { createHmac } from 'node:crypto';
import { Agent } from 'undici';

export const DELIVERIES = 20_000;
export const SUBSCRIPTIONS = 20;
export const IN_FLIGHT = SUBSCRIPTIONS * 16;

/** 1,024 bytes as JSON. */
export const DATA = { book_no: 1, note: 'x'.repeat(1001) };

const agent = new Agent();

/** The baselines' sender: a Standard Webhooks signature and a POST, through undici's fastest interface. */
export function signAndPost(origin: string, id: string, data: string): Promise<number> {
  const time = String(Math.floor(Date.now() / 1000));
  const body = `{"type":"patient.updated","timestamp":"${new Date().toISOString()}","data":${data}}`;
  const signature = createHmac('sha256', 'the benchmark secret').update(`${id}.${time}.${body}`).digest('base64');
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': time,
    'webhook-signature': `v1,${signature}`,
  };
  return new Promise((resolve, reject) => {
    let status = 0;
    agent.dispatch(
      { origin, path: '/', method: 'POST', headers, body },
      {
        onRequestStart: () => undefined,
        onResponseStart: (_controller, code) => void (status = code),
        onResponseEnd: () => resolve(status),
        onResponseError: (_controller, error) => reject(error),
      },
    );
  });
}
