import type { Transaction } from '@/lib/infra/database';

/** Tells the workers, once the transaction commits, so that they need not wait for their next sweep. */
export async function announceDue(tx: Transaction, subscriptionId: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_notify('carehook_due', ${subscriptionId})`;
}
