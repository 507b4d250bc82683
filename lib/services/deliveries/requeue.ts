import { ApiError } from '@/lib/contracts/api-error';
import type { Transaction } from '@/lib/infra/database';
import type { Subscription } from '@/lib/infra/generated/client';
import { scheduleOf } from '../subscriptions/target';

export const NEW_URL_REFUSAL = 'Only a superadmin may send past events to a URL that was set after they were accepted.';

export function refuseDisabled({ status, deleted_at }: Subscription): void {
  if (status !== 'disabled') return;
  throw new ApiError(
    'conflict',
    deleted_at ? 'The subscription was deleted.' : 'The subscription is disabled. Enable it first.',
  );
}

/**
 * Makes deliveries due now, under their own ids, and returns how many. One that had ended starts its schedule over.
 * Without `mayReadHistory`, one that has arrived is never sent to a URL newer than its event.
 */
export async function requeue(tx: Transaction, ids: string[], mayReadHistory: boolean): Promise<number> {
  const owners = await tx.delivery.findMany({ where: { id: { in: ids } }, select: { subscription_id: true } });
  const subscriptions = await tx.subscription.findMany({
    where: { id: { in: owners.map(({ subscription_id }) => subscription_id) }, status: { not: 'disabled' } },
  });
  let count = 0;
  for (const row of subscriptions) {
    count += await tx.$executeRaw`
      UPDATE deliveries d SET due_at = now(), dismissed_at = NULL, updated_at = now(),
        status = CASE WHEN due_at IS NULL THEN 'pending' ELSE status END,
        retried_at_count = CASE WHEN due_at IS NULL THEN attempt_count ELSE retried_at_count END,
        max_attempts = CASE WHEN due_at IS NULL THEN attempt_count + ${scheduleOf(row).length + 1} ELSE max_attempts END
      WHERE id = ANY (${ids}::uuid[]) AND subscription_id = ${row.id}::uuid AND NOT is_test
        AND (${mayReadHistory} OR delivered_at IS NULL
          OR (SELECT created_at FROM events WHERE id = d.event_id) >= ${row.url_set_at})`;
  }
  return count;
}
