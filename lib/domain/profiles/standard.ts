import { envelope } from '../json/raw-json';
import { checkTime } from './check-time';
import { type Profile, type Received, THREE_DAY_SCHEDULE } from './profile';
import { readEnvelope } from './read-envelope';
import { isSignedWith, signingKeyProblem, signWith, verifyingKeyProblem } from './standard-keys';

/** The sender may use either prefix. */
export function standardHeader(request: Received, name: string): string | undefined {
  return request.header(`webhook-${name}`) ?? request.header(`svix-${name}`);
}

/** A sender signs with each secret in a rotation. The cap bounds the work that a stranger can ask for. */
const MOST_SIGNATURES = 16;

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
    'webhook-signature': secrets.map((secret) => signWith(secret, `${id}.${time}.`, body)).join(' '),
  }),
  verify(request, secrets, now) {
    const [id, time, signature] = ['id', 'timestamp', 'signature'].map((name) => standardHeader(request, name));
    const late = checkTime(time, now);
    if (late) return late;
    if (!id || !signature) return 'signature_missing';
    const signatures = signature.split(/\s+/, MOST_SIGNATURES);
    return secrets.some((key) => isSignedWith(key, signatures, `${id}.${time}.`, request.body))
      ? null
      : 'signature_wrong';
  },
  read: (request) => ({ ...readEnvelope(request.body, { type: ['type'] }), id: standardHeader(request, 'id') }),
  secretProblem: signingKeyProblem,
  verifyingKeyProblem,
};
