import { hash } from 'node:crypto';

/** Tokens are long and random, so a fast hash keeps them as safe as a slow one would. */
export function hashToken(token: string): string {
  return hash('sha256', token, 'base64url');
}
