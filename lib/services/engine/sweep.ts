import { hotStatement } from '@/lib/infra/database';
import { cancelWaiting } from '../deliveries/cancel-waiting';

// Hops through the index of waiting rows, one probe for each subscription that has any.
const findHeads = hotStatement<{ id: string; status: string; due: boolean }>(`
  WITH RECURSIVE head AS (
    (SELECT subscription_id, due_at FROM deliveries WHERE due_at IS NOT NULL ORDER BY subscription_id, due_at LIMIT 1)
    UNION ALL
    SELECT next.* FROM head, LATERAL (
      SELECT subscription_id, due_at FROM deliveries WHERE due_at IS NOT NULL AND subscription_id > head.subscription_id
      ORDER BY subscription_id, due_at LIMIT 1) next)
  SELECT s.*, head.due_at <= now() AS due
  FROM head, LATERAL (SELECT id, status FROM subscriptions WHERE id = head.subscription_id OFFSET 0) s
  WHERE s.status = 'disabled' OR (s.status = 'active' AND head.due_at <= now() + $1 * interval '1 millisecond')
  ORDER BY head.due_at`);

/** The subscriptions that have due deliveries, longest waiting first, and whether `aheadMs` will bring no work. */
export async function sweep(aheadMs: number): Promise<{ due: string[]; quiet: boolean }> {
  const rows = await findHeads(aheadMs);
  for (const { id, status } of rows) if (status === 'disabled') await cancelWaiting(id);
  const due = rows.filter(({ status, due }) => status === 'active' && due).map(({ id }) => id);
  return { due, quiet: rows.length === 0 };
}
