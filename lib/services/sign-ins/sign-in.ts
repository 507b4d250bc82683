import { prisma, transaction } from '@/lib/infra/database';
import { newId } from '@/lib/infra/new-id';
import { checkPassword } from '@/lib/infra/password';
import { recordAudit } from '../audit/record';
import { IDLE_MS, WITH_ACCESS } from './authenticate';
import { forgiveTries, mayTry } from './throttle';

/** The id of a new sign-in row, or why there is none. */
export async function signIn(
  typed: string,
  password: string,
  ip: string,
): Promise<{ id: string } | 'wrong' | 'throttled'> {
  const email = typed.trim().toLowerCase();
  if (!(await mayTry(email, ip))) return 'throttled';
  const user = email.includes('\0') ? null : await prisma.user.findFirst({ where: { email, ...WITH_ACCESS } });
  const right = await checkPassword(password, user?.password_hash ?? undefined);
  if (!user) return 'wrong';
  if (right) await forgiveTries(email, ip);
  return transaction(async (tx) => {
    const actor = { type: 'user', id: user.id, label: email, ip } as const;
    await recordAudit(tx, actor, { action: right ? 'user.signed_in' : 'user.sign_in_refused', targetId: user.id });
    if (!right) return 'wrong';
    const sign_ins = { deleteMany: { active_at: { lt: new Date(Date.now() - IDLE_MS) } } };
    await tx.user.update({ where: { id: user.id }, data: { last_sign_in_at: new Date(), sign_ins } });
    return tx.signIn.create({ data: { id: newId(), user_id: user.id }, select: { id: true } });
  });
}
