import { envelope } from '../json/raw-json';
import { hexSignature, textSecretProblem } from './hex-signature';
import { DAY_LONG_SCHEDULE, type Profile } from './profile';

export const medscribe: Profile = {
  retrySchedule: DAY_LONG_SCHEDULE,
  timeoutSeconds: 30,
  body: ({ type, timestamp, data }) => envelope({ event: type, timestamp: timestamp.toISOString() }, data),
  headers: (_message, body, secrets, time) =>
    hexSignature('X-MSA-Signature', `t=${time},v1=`, `${time}.`, body, secrets),
  secretProblem: textSecretProblem,
};
