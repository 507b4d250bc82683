import type { Transaction } from '@/lib/infra/database';

/** Deletes the copies of events' content: the requests that brought them, and replies, which may echo them. */
export async function removeTraces(tx: Transaction, eventIds: string[]): Promise<void> {
  await tx.$executeRaw`
    DELETE FROM receipt_contents WHERE id = ANY (ARRAY(SELECT id FROM receipts WHERE event_ids && ${eventIds}::uuid[]))`;
  // The reply to a batch is stored with each of its deliveries, whose attempts share one time.
  await tx.$executeRaw`
    WITH own AS MATERIALIZED (
      SELECT a.id, a.subscription_id, a.created_at FROM deliveries d,
        LATERAL (SELECT * FROM attempts WHERE delivery_id = d.id OFFSET 0) a
      WHERE d.event_id = ANY (${eventIds}::uuid[]))
    DELETE FROM attempt_replies WHERE id = ANY (ARRAY(
      SELECT id FROM own
      UNION
      SELECT a.id FROM own JOIN subscriptions s ON s.id = own.subscription_id AND s.batch IS NOT NULL
        JOIN attempts a ON a.subscription_id = own.subscription_id AND a.created_at = own.created_at))`;
}
