import { transaction } from '@/lib/infra/database';
import { sealJson } from '@/lib/infra/encryption';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { cancelWaiting } from '../deliveries/cancel-waiting';
import { lockSubscription } from './find';
import { NO_CREDENTIALS } from './read-input';
import { resolveHaltAlerts } from './update';

/** The row stays, disabled and without its credentials, because the log still names it. */
export async function deleteSubscription(actor: Actor, id: string): Promise<void> {
  await transaction(async (tx) => {
    const row = await lockSubscription(actor, id, tx);
    const sealed_credentials = sealJson('subscriptions.sealed_credentials', id, NO_CREDENTIALS);
    await tx.subscription.update({
      where: { id },
      data: { status: 'disabled', deleted_at: new Date(), sealed_credentials },
    });
    await resolveHaltAlerts(tx, row, `${actor.label} deleted it.`);
    await recordAudit(tx, actor, { action: 'subscription.deleted', targetId: id, details: { name: row.name } });
  });
  await cancelWaiting(id);
}
