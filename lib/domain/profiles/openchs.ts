import { envelope } from '../json/raw-json';
import { checkHex, hexSignature, labelledValues, textSecretProblem } from './hex-signature';
import type { Profile } from './profile';
import { readEnvelope } from './read-envelope';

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
  verify: (request, secrets) =>
    checkHex(labelledValues(request, 'x-openchs-signature', 'sha256'), '', request.body, secrets),
  read: ({ body }) => readEnvelope(body, { type: ['event'], id: ['delivery_id'] }),
  secretProblem: textSecretProblem,
};
