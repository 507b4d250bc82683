import { ApiError } from '@/lib/contracts/api-error';
import { transaction } from '@/lib/infra/database';
import { sealJson } from '@/lib/infra/encryption';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { lockSubscription } from './find';
import { readSecret } from './read-input';
import { type ShownSubscription, showSubscription } from './show';
import { secretsOf, type StoredSecrets } from './target';
import { isSigningKey, newSigningKey } from '@/lib/domain/profiles/standard-keys';

const MOST_OLD_SECRETS = 10;

/** No older secret outlives the window that closes at `end`, so a window of 0 retires them all. */
export function rotatedSecrets(before: StoredSecrets, current: string, end: Date): StoredSecrets {
  const previous = [{ secret: before.current, expires_at: Infinity }, ...before.previous]
    .map((old) => ({ ...old, expires_at: Math.min(old.expires_at, end.getTime()) }))
    .filter(({ expires_at }) => expires_at > Date.now());
  if (previous.length > MOST_OLD_SECRETS) {
    throw new ApiError('conflict', `${MOST_OLD_SECRETS} old secrets are still in use. Finish the rotation first.`);
  }
  return { current, previous };
}

export function rotateSecret(
  actor: Actor,
  id: string,
  { grace_seconds, secret: given }: { grace_seconds: number; secret?: string },
): Promise<{ secret: string; previous_expires_at: Date }> {
  return transaction(async (tx) => {
    const row = await lockSubscription(actor, id, tx);

    const before = secretsOf(row);
    const secret = readSecret(row.profile, given ?? (isSigningKey(before.current) ? newSigningKey() : undefined));
    const end = new Date(Date.now() + grace_seconds * 1000);
    const sealed_secrets = sealJson('subscriptions.sealed_secrets', id, rotatedSecrets(before, secret, end));
    await tx.subscription.update({
      where: { id },
      data: { sealed_secrets, secret_created_at: new Date(), previous_secret_expires_at: end },
    });
    await recordAudit(tx, actor, { action: 'subscription.secret_rotated', targetId: id, details: { grace_seconds } });
    return { secret, previous_expires_at: end };
  });
}

export function finishRotation(actor: Actor, id: string): Promise<ShownSubscription> {
  return transaction(async (tx) => {
    const secrets = { ...secretsOf(await lockSubscription(actor, id, tx)), previous: [] };
    const row = await tx.subscription.update({
      where: { id },
      data: { sealed_secrets: sealJson('subscriptions.sealed_secrets', id, secrets), previous_secret_expires_at: null },
      include: { health: true },
    });
    await recordAudit(tx, actor, { action: 'subscription.rotation_finished', targetId: id });
    return showSubscription(row);
  });
}
