import { pool } from '@/lib/infra/database';
import { cancelWaiting } from '../deliveries/cancel-waiting';

// Hops through the index of waiting rows, one probe for each subscription that has any.
const SWEEP = `
  WITH RECURSIVE head AS (
    (SELECT subscription_id, due_at FROM deliveries WHERE due_at IS NOT NULL ORDER BY subscription_id, due_at LIMIT 1)
    UNION ALL
    SELECT next.* FROM head, LATERAL (
      SELECT subscription_id, due_at FROM deliveries WHERE due_at IS NOT NULL AND subscription_id > head.subscription_id
      ORDER BY subscription_id, due_at LIMIT 1) next)
  SELECT s.* FROM head, LATERAL (SELECT id, status FROM subscriptions WHERE id = head.subscription_id OFFSET 0) s
  WHERE s.status = 'disabled' OR (s.status = 'active' AND head.due_at <= now())
  ORDER BY head.due_at`;

/** The subscriptions that have due deliveries, longest waiting first. With it, a lost wake-up costs half a second. */
export async function sweep(): Promise<string[]> {
  const { rows } = await pool.query<{ id: string; status: string }>(SWEEP);
  for (const { id, status } of rows) if (status === 'disabled') await cancelWaiting(id);
  return rows.filter(({ status }) => status === 'active').map(({ id }) => id);
}
