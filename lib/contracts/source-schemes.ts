import { PROFILE_NAMES } from './profile-names';

const VENDORS = ['github', 'athenahealth', 'stripe', 'calcom', 'metriport'] as const;

/** Sources that a worker reads from. All others take HTTP requests. */
export const POLLED_SCHEMES = ['sqs', 'outbox'] as const;
export type PolledScheme = (typeof POLLED_SCHEMES)[number];

export const SCHEME_NAMES = [
  ...PROFILE_NAMES,
  'canvas',
  'fhir',
  'medplum',
  'hmac',
  ...VENDORS,
  ...POLLED_SCHEMES,
] as const;
export type SchemeName = (typeof SCHEME_NAMES)[number];

export function isPolled(scheme: string): scheme is PolledScheme {
  return (POLLED_SCHEMES as readonly string[]).includes(scheme);
}
