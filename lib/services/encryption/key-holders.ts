import { hostname } from 'node:os';
import { prisma, type Transaction } from '@/lib/infra/database';
import { isDatabaseAway } from '@/lib/infra/database-errors';
import { configuredKeys, encryptionKey, sealWith } from '@/lib/infra/encryption-key';
import type { KeyHolder } from '@/lib/infra/generated/client';
import { logFault } from '@/lib/infra/logger';
import { newId } from '@/lib/infra/new-id';
import { pause } from '@/lib/infra/pause';
import { activeKeyId } from './root-key';

export const NEW_PASS = { scanned: 0, unreadable: 0, found_any: false, at_column: '', after_id: null };

export function liveHolders(db: Transaction): Promise<KeyHolder[]> {
  return db.$queryRaw`SELECT * FROM key_holders WHERE seen_at > now() - interval '10 seconds' ORDER BY name`;
}

/** A change of key is reported one beat late, which gives what was sealed before it the time to be written. */
async function beat(id: string): Promise<void> {
  const [name, sealing] = [`process ${process.pid} on ${hostname()}`, encryptionKey().id];
  await prisma.$executeRaw`
    INSERT INTO key_holders VALUES (${id}::uuid, ${name}, ${configuredKeys().map((key) => key.id)}, ${sealing})
    ON CONFLICT (id) DO UPDATE SET key_ids = excluded.key_ids, sealing_key_id = ${sealing}, seen_at = now()`;
  const active = await activeKeyId();
  if (active === sealing) return;
  sealWith(active);
  // A process that was frozen or cut off may have been taken for dead, so the rotation has to look again.
  await prisma.keyRotation.updateMany({
    where: { key_id: active, phase: { not: 'switching' } },
    data: { ...NEW_PASS, phase: 'switching', finished_at: null },
  });
}

/**
 * Follows the database's choice of key, and tells it which keys this process has. Returns the function that ends it.
 */
export async function holdKeys(): Promise<() => Promise<void>> {
  const id = newId();
  const stopping = new AbortController();
  const report = (error: unknown): void => {
    if (!isDatabaseAway(error)) logFault(error, 'the encryption keys could not be checked');
  };
  await beat(id).catch(report);
  const beating = (async () => {
    while (await pause(1000, stopping.signal)) await beat(id).catch(report);
    await prisma.$executeRaw`DELETE FROM key_holders WHERE id = ${id}::uuid OR seen_at < now() - interval '1 hour'`;
  })().catch(report);
  return () => {
    stopping.abort();
    return beating;
  };
}
