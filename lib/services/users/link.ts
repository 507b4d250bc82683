import { randomBytes } from 'node:crypto';
import { ApiError } from '@/lib/contracts/api-error';
import { prisma, transaction, type Transaction } from '@/lib/infra/database';
import { hashPassword } from '@/lib/infra/password';
import { settings } from '@/lib/infra/settings';
import { hashToken } from '../api-keys/hash-token';
import { recordAudit } from '../audit/record';

const VALID_MS = 7 * 24 * 3600 * 1000;

export const NO_LINK = { link_hash: null, link_expires_at: null };

/** Signs the user out, voids the password, second factor and tie to single sign-on, and returns the one-time link that sets a new one. */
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

export async function acceptLink(
  { token, password }: { token: string; password: string },
  ip: string,
): Promise<{ email: string }> {
  const where = { link_hash: hashToken(token), link_expires_at: { gt: new Date() } };
  const refusal = new ApiError('forbidden', 'This link is not valid any more. Ask an admin for a new one.');
  // Checked first as well, so that a stranger cannot have passwords hashed.
  if (!(await prisma.user.findFirst({ where }))) throw refusal;
  const password_hash = await hashPassword(password);
  return transaction(async (tx) => {
    const [user] = await tx.user.updateManyAndReturn({ where, data: { ...NO_LINK, password_hash } });
    if (!user) throw refusal;
    await recordAudit(
      tx,
      { type: 'user', id: user.id, label: user.email, ip },
      { action: 'user.password_set', targetId: user.id },
    );
    return user;
  });
}
