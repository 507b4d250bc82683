import { envelope } from '../json/raw-json';
import { hexSignature, textSecretProblem } from './hex-signature';
import { DAY_LONG_SCHEDULE, type Profile } from './profile';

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
  secretProblem: textSecretProblem,
};
