import { randomBytes } from 'node:crypto';
import type { Transaction } from '@/lib/infra/database';
import type { User } from '@/lib/infra/generated/client';
import { hashToken } from '@/lib/infra/hash-token';
import { settings } from '@/lib/infra/settings';

const VALID_MS = 7 * 24 * 3600 * 1000;

export const NO_LINK = { link_hash: null, link_expires_at: null };

/**
 * Signs the user out, voids the password, second factor and tie to single sign-on, and returns the one-time link that
 * sets a new one.
 */
export async function issueLink(tx: Transaction, userId: string): Promise<string> {
  const token = randomBytes(24).toString('base64url');
  const link = { link_hash: hashToken(token), link_expires_at: new Date(Date.now() + VALID_MS) };
  await tx.user.update({
    where: { id: userId },
    data: { ...link, password_hash: null, oidc_subject: null, sign_ins: { deleteMany: {} } },
  });
  await tx.secondFactor.deleteMany({ where: { id: userId } });
  return `${settings().CAREHOOK_URL}/accept#${token}`;
}

/**
 * For an account that gains access. The admin who made its link may have used it to set the password, which a person
 * who comes in by single sign-on would never notice.
 */
export async function keepOnlySingleSignOn(tx: Transaction, { id, oidc_subject }: User): Promise<void> {
  if (oidc_subject)
    await tx.user.update({ where: { id }, data: { password_hash: null, sign_ins: { deleteMany: {} } } });
}
