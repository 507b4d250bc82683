import { prisma, transaction } from '@/lib/infra/database';
import { keyedHash } from '@/lib/infra/keyed-hash';
import { newId } from '@/lib/infra/new-id';
import { checkPassword } from '@/lib/infra/password';
import { recordAudit } from '../audit/record';

/** Wrong tries allowed in 15 minutes. */
const MOST_TRIES = { email: 10, ip: 100 };

/** Counts a try before the password is checked, so that parallel guesses cannot slip under the limit. */
async function countTry(key: string): Promise<number> {
  const [row] = await prisma.$queryRaw<{ count: number }[]>`
    INSERT INTO sign_in_tries AS t (key, count) VALUES (${key}, 1)
    ON CONFLICT (key) DO UPDATE SET count = t.count + 1 RETURNING count`;
  return row!.count;
}

/** The id of a new sign-in row, or why there is none. */
export async function signIn(
  typed: string,
  password: string,
  ip: string,
): Promise<{ id: string } | 'wrong' | 'throttled'> {
  const email = typed.trim().toLowerCase();
  const [emailKey, ipKey] = [keyedHash('sign-in email', email), keyedHash('sign-in address', ip)];
  await prisma.$executeRaw`DELETE FROM sign_in_tries WHERE started_at < now() - interval '15 minutes'`;
  if ((await countTry(ipKey)) > MOST_TRIES.ip || (await countTry(emailKey)) > MOST_TRIES.email) return 'throttled';

  const user = email.includes('\0') ? null : await prisma.user.findUnique({ where: { email } });
  const right = await checkPassword(password, user?.password_hash);
  if (!user) return 'wrong';
  return transaction(async (tx) => {
    const actor = { type: 'user', id: user.id, label: email, ip } as const;
    await recordAudit(tx, actor, { action: right ? 'user.signed_in' : 'user.sign_in_refused', targetId: user.id });
    if (!right) return 'wrong';
    await tx.signInTry.deleteMany({ where: { key: emailKey } });
    await tx.signInTry.updateMany({ where: { key: ipKey }, data: { count: { decrement: 1 } } });
    await tx.user.update({ where: { id: user.id }, data: { last_sign_in_at: new Date() } });
    return tx.signIn.create({ data: { id: newId(), user_id: user.id }, select: { id: true } });
  });
}
