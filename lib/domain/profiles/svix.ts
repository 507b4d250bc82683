import { textOf } from '../json/raw-json';
import { DAY_LONG_SCHEDULE, type Profile } from './profile';
import { readEnvelope } from './read-envelope';
import { standard, standardHeader } from './standard';

export const svix: Profile = {
  ...standard,
  retrySchedule: DAY_LONG_SCHEDULE,
  disablesOnGone: false,
  body: ({ data, rawType }) => (rawType ? Buffer.from(textOf(data) ?? data) : data),
  headers(message, ...signing) {
    const headers = standard.headers(message, ...signing);
    for (const [name, value] of Object.entries(headers)) headers[name.replace('webhook', 'svix')] = value;
    headers.Accept = '*/*';
    headers['User-Agent'] = 'Svix-Webhooks/1.0';
    if (message.rawType) headers['Content-Type'] = message.rawType;
    return headers;
  },
  // The wire has no place for the type, but senders commonly put it in their data.
  read: (request) => ({
    type: readEnvelope(request.body, { type: ['type', 'event_type'] }).type,
    id: standardHeader(request, 'id'),
    data: request.body,
  }),
};
