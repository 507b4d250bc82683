import { envelope } from '../json/raw-json';
import { hexSignature, textSecretProblem } from './hex-signature';
import type { Profile } from './profile';

export const openchs: Profile = {
  retrySchedule: [60, 120, 240],
  timeoutSeconds: 5,
  body: ({ type, timestamp, subscriptionId, deliveryId, data }) =>
    envelope(
      { event: type, timestamp: timestamp.toISOString(), webhook_id: subscriptionId, delivery_id: deliveryId },
      data,
    ),
  headers: ({ type, deliveryId }, body, secrets) => ({
    'X-OpenCHS-Event': type,
    'X-OpenCHS-Delivery': deliveryId,
    ...hexSignature('X-OpenCHS-Signature', 'sha256=', '', body, secrets),
    'User-Agent': 'OpenCHS-Webhooks/1.0',
  }),
  secretProblem: textSecretProblem,
};
