import type { z } from 'zod';
import type { shownActionMapping } from '@/lib/contracts/action';
import { prisma, type Transaction } from '@/lib/infra/database';
import type { ActionSettings } from '../destinations/action';
import { showSubscription } from '../subscriptions/show';

/** A source's `action_mapping`, read from the subscriptions that run it. */
export async function actionsOf(
  sourceId: string,
  tx: Transaction = prisma,
): Promise<z.input<typeof shownActionMapping>> {
  const rows = await tx.subscription.findMany({
    where: { source_id: sourceId, deleted_at: null },
    include: { health: true },
    orderBy: { id: 'asc' },
  });
  return Object.fromEntries(
    rows.map((row) => [
      row.event_types[0]!,
      {
        ...showSubscription(row),
        ...(row.destination as ActionSettings),
        subscription_id: row.id,
        base_url: row.endpoint_url,
      },
    ]),
  );
}
