import { randomBytes } from 'node:crypto';
import { invalid } from '@/lib/contracts/api-error';
import { type EndpointAuth, MASK, type SubscriptionInput } from '@/lib/contracts/subscription';
import { type CheckedUrl, checkUrl } from '@/lib/domain/address-policy';
import { findEventType, nearestEventType } from '@/lib/domain/catalogue';
import { headerNameProblem, mergeHeaders } from '@/lib/domain/custom-headers';
import { profileNamed } from '@/lib/domain/profiles';
import { Prisma } from '@/lib/infra/generated/client';
import { addressPolicy } from '@/lib/infra/post';
import type { Credentials } from './target';

type Input = Partial<SubscriptionInput>;

export const NO_CREDENTIALS: Credentials = { headers: {}, auth: null };

export function readUrl(text: string): CheckedUrl {
  const checked = checkUrl(text, addressPolicy());
  if ('problem' in checked) throw invalid('endpoint_url', checked.problem);
  return checked;
}

export function readEventTypes(patterns: string[]): string[] {
  const names = patterns.map((pattern, index) => {
    const name = pattern.endsWith('*') ? pattern.toLowerCase() : findEventType(pattern)?.name;
    if (name) return name;
    throw invalid(
      `event_types.${index}`,
      `"${pattern}" is not a known event type. Did you mean "${nearestEventType(pattern)}"?`,
    );
  });
  return [...new Set(names)];
}

/** The given secret, checked against the profile, or a new one that fits every profile. */
export function readSecret(profile: string, secret = `whsec_${randomBytes(32).toString('base64')}`): string {
  const problem = profileNamed(profile).secretProblem(secret);
  if (problem) throw invalid('secret', `${problem}, for the ${profile} profile`);
  return secret;
}

function unmask(path: string, given: string, stored: string | undefined): string {
  if (given !== MASK) return given;
  if (stored === undefined) throw invalid(path, 'Enter the value: there is no stored one to keep');
  return stored;
}

function readHeaders(given: Record<string, string>, stored: Record<string, string>): Record<string, string> {
  if (Object.keys(given).length > 32) throw invalid('headers', 'Must be at most 32 headers');
  const before = new Map(Object.entries(stored).map(([name, value]) => [name.toLowerCase(), value]));
  const entries = Object.entries(given).map(([typed, value]) => {
    const name = typed.trim();
    const problem = headerNameProblem(name);
    if (problem) throw invalid(`headers.${name}`, problem);
    return [name, unmask(`headers.${name}`, value, before.get(name.toLowerCase()))] as const;
  });
  return mergeHeaders(Object.fromEntries(entries));
}

function readAuth(given: EndpointAuth, stored: EndpointAuth | null): EndpointAuth {
  return given.type === 'basic'
    ? {
        ...given,
        password: unmask('auth.password', given.password, stored?.type === 'basic' ? stored.password : undefined),
      }
    : { ...given, token: unmask('auth.token', given.token, stored?.type === 'bearer' ? stored.token : undefined) };
}

/** What the input makes of the stored headers and credentials. Those in the URL become basic auth. */
export function readCredentials(input: Input, url: CheckedUrl | undefined, stored: Credentials): Credentials {
  const auth = url?.credentials ? ({ type: 'basic', ...url.credentials } as const) : input.auth;
  return {
    headers: input.headers === undefined ? stored.headers : readHeaders(input.headers ?? {}, stored.headers),
    auth: auth === undefined ? stored.auth : auth && readAuth(auth, stored.auth),
  };
}

type PlainColumns = Partial<Omit<Prisma.SubscriptionCreateManyInput, 'id' | 'clinic_id'>>;

/** The fields that are stored as given. One that is left out stays undefined, and null clears it. */
export function plainColumns(input: Input): PlainColumns {
  const { description, timeout_seconds, max_in_flight, rate_limit, ordered, status } = input;
  const orEmpty = <T, Empty>(value: T | null, empty: Empty): T | Empty => (value === null ? empty : value);
  return {
    ...{ description, timeout_seconds, max_in_flight, rate_limit, ordered, status },
    metadata: orEmpty(input.metadata, {}) as Prisma.InputJsonObject | undefined,
    channels: orEmpty(input.channels, []),
    tags: orEmpty(input.tags, []),
    filter_rules: orEmpty(input.filter_rules, Prisma.DbNull) as Prisma.InputJsonObject | undefined,
    retry_schedule: orEmpty(input.retry_schedule, Prisma.DbNull),
  };
}
