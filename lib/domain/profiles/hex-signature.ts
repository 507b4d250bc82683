import { createHmac } from 'node:crypto';
import type { Secrets } from './profile';

/**
 * The signature header of the profiles whose receivers compare one whole value. During a rotation it stays signed
 * with the old secret, and the new signature travels beside it under the same name with `-Next` added.
 */
export function hexSignature(
  header: string,
  valuePrefix: string,
  signedPrefix: string,
  body: Buffer,
  secrets: Secrets,
): Record<string, string> {
  const sign = (secret: string): string =>
    valuePrefix + createHmac('sha256', secret).update(signedPrefix).update(body).digest('hex');
  const headers = { [header]: sign(secrets.at(-1)!) };
  if (secrets.length > 1) headers[`${header}-Next`] = sign(secrets[0]);
  return headers;
}

export function textSecretProblem(secret: string): string | null {
  return /^\P{Cc}{8,}$/u.test(secret) ? null : 'Must be at least 8 characters, on one line';
}
