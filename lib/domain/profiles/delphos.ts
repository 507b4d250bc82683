import { hexSignature, textSecretProblem } from './hex-signature';
import type { Profile } from './profile';

export const delphos: Profile = {
  retrySchedule: [5, 30, 300],
  timeoutSeconds: 30,
  body: ({ data }) => data,
  headers: ({ id, type }, body, secrets, time) => ({
    'X-Webhook-Timestamp': String(time),
    ...hexSignature('X-Webhook-Signature', 'sha256=', `${time}.`, body, secrets),
    'X-Webhook-Event-Id': id,
    'X-Webhook-Event-Type': type,
    'User-Agent': 'DELPHOS-Webhooks/1.0',
  }),
  secretProblem: textSecretProblem,
};
