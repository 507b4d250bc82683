import type { Transaction } from './database';

/** Adds a graphile-worker job as part of the caller's transaction. A job carries ids only. */
export async function addJob(tx: Transaction, name: string, ids: Record<string, string>): Promise<void> {
  await tx.$executeRaw`SELECT graphile_worker.add_job(${name}, ${JSON.stringify(ids)}::json)`;
}
