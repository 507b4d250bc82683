import { envelope } from '../json/raw-json';
import { checkTime } from './check-time';
import { checkHex, hexSignature, labelledValues, textSecretProblem } from './hex-signature';
import { DAY_LONG_SCHEDULE, type Profile } from './profile';
import { readEnvelope } from './read-envelope';

export const medscribe: Profile = {
  retrySchedule: DAY_LONG_SCHEDULE,
  timeoutSeconds: 30,
  body: ({ type, timestamp, data }) => envelope({ event: type, timestamp: timestamp.toISOString() }, data),
  headers: (_message, body, secrets, time) =>
    hexSignature('X-MSA-Signature', `t=${time},v1=`, `${time}.`, body, secrets),
  verify(request, secrets, now) {
    const [time] = labelledValues(request, 'x-msa-signature', 't');
    return (
      checkTime(time, now) ??
      checkHex(labelledValues(request, 'x-msa-signature', 'v1'), `${time}.`, request.body, secrets)
    );
  },
  read: ({ body }) => readEnvelope(body, { type: ['event'] }),
  secretProblem: textSecretProblem,
};
