import { DAY_LONG_SCHEDULE, type Profile } from './profile';
import { standard } from './standard';

export const svix: Profile = {
  ...standard,
  retrySchedule: DAY_LONG_SCHEDULE,
  disablesOnGone: false,
  body: ({ data }) => data,
  headers(...signing) {
    const headers = standard.headers(...signing);
    for (const [name, value] of Object.entries(headers)) headers[name.replace('webhook', 'svix')] = value;
    return headers;
  },
};
