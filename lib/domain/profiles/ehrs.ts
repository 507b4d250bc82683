import { envelope } from '../json/raw-json';
import { checkTime } from './check-time';
import { checkHex, hexSignature, labelledValues, textSecretProblem } from './hex-signature';
import { DAY_LONG_SCHEDULE, type Profile } from './profile';
import { readEnvelope } from './read-envelope';

export const ehrs: Profile = {
  retrySchedule: DAY_LONG_SCHEDULE,
  timeoutSeconds: 30,
  body: (message) =>
    envelope(
      {
        webhook_id: message.deliveryId,
        subscription_id: message.subscriptionId,
        event_type: message.type,
        event_id: message.eventId,
        timestamp: message.timestamp.toISOString(),
        api_version: '1.0.0',
      },
      message.data,
    ),
  headers: (_message, body, secrets, time) => ({
    'X-EHRS-Timestamp': String(time),
    ...hexSignature('X-EHRS-Signature', 'sha256=', `${time}.`, body, secrets),
  }),
  verify(request, secrets, now) {
    const time = request.header('x-ehrs-timestamp');
    return (
      checkTime(time, now) ??
      checkHex(labelledValues(request, 'x-ehrs-signature', 'sha256'), `${time}.`, request.body, secrets)
    );
  },
  read: ({ body }) => readEnvelope(body, { type: ['event_type'], id: ['event_id'], data: ['data', 'payload'] }),
  secretProblem: textSecretProblem,
};
