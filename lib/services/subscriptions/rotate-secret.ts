import { isSigningKey, newSigningKey } from '@/lib/domain/profiles/standard-keys';
import { transaction } from '@/lib/infra/database';
import { sealJson } from '@/lib/infra/encryption';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { rotatedSecrets } from '../secret-rotation';
import { lockSubscription } from './find';
import { readSecret } from './read-input';
import { type ShownSubscription, showSubscription } from './show';
import { secretsOf } from './target';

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
