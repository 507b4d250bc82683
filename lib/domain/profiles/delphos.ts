import { checkTime } from './check-time';
import { checkHex, hexSignature, labelledValues, textSecretProblem } from './hex-signature';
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
  verify(request, secrets, now) {
    const time = request.header('x-webhook-timestamp');
    return (
      checkTime(time, now) ??
      checkHex(labelledValues(request, 'x-webhook-signature', 'sha256'), `${time}.`, request.body, secrets)
    );
  },
  read: (request) => ({
    type: request.header('x-webhook-event-type'),
    id: request.header('x-webhook-event-id'),
    data: request.body,
  }),
  secretProblem: textSecretProblem,
};
