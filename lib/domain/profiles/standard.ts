import { createHmac } from 'node:crypto';
import { envelope } from '../json/raw-json';
import { type Profile, THREE_DAY_SCHEDULE } from './profile';

const keyOf = (secret: string): Buffer => Buffer.from(secret.slice('whsec_'.length), 'base64');

/** Standard Webhooks. */
export const standard: Profile = {
  retrySchedule: THREE_DAY_SCHEDULE,
  timeoutSeconds: 30,
  disablesOnGone: true,
  signsWithEverySecret: true,
  body: ({ type, timestamp, data }) => envelope({ type, timestamp: timestamp.toISOString() }, data),
  headers: ({ id }, body, secrets, time) => ({
    'webhook-id': id,
    'webhook-timestamp': String(time),
    'webhook-signature': secrets
      .map(
        (secret) => `v1,${createHmac('sha256', keyOf(secret)).update(`${id}.${time}.`).update(body).digest('base64')}`,
      )
      .join(' '),
  }),
  secretProblem(secret) {
    const { length } = keyOf(secret);
    const fits = /^whsec_[A-Za-z0-9+/]+={0,2}$/.test(secret) && length >= 24 && length <= 64;
    return fits ? null : 'Must be "whsec_" followed by 24 to 64 bytes in base64';
  },
};
