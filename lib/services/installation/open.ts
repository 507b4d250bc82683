import { randomBytes } from 'node:crypto';
import { connectDatabase, disconnectDatabase, prisma, transaction } from '@/lib/infra/database';
import { seal, unseal } from '@/lib/infra/encryption';
import type { Installation } from '@/lib/infra/generated/client';
import { setRootKey } from '@/lib/infra/keyed-hash';
import { generateKey, hasKey, keyFile } from '@/lib/infra/encryption-key';
import { newId } from '@/lib/infra/new-id';
import { StartupError } from '@/lib/infra/startup-error';

const ROOT_KEY = 'installation.sealed_root_key';

function findOrCreate(): Promise<Installation> {
  return transaction(async (tx) => {
    await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('carehook installation'))`;
    const existing = await tx.installation.findFirst();
    if (existing) return existing;
    if (!hasKey()) generateKey();
    const id = newId();
    await tx.clinic.create({ data: { id: newId(), uid: 'default', name: 'Default clinic' } });
    return tx.installation.create({ data: { id, sealed_root_key: seal(ROOT_KEY, id, randomBytes(32)) } });
  });
}

/** Connects to a migrated database and proves that the encryption key fits it. Every service needs this first. */
export async function openInstallation(databaseUrl: string): Promise<void> {
  connectDatabase(databaseUrl);
  const { id, sealed_root_key } = (await prisma.installation.findFirst()) ?? (await findOrCreate());
  try {
    setRootKey(unseal(ROOT_KEY, id, sealed_root_key));
  } catch {
    await disconnectDatabase();
    throw new StartupError(
      `${hasKey() ? 'The encryption key does not fit this database' : 'The encryption key of this database is missing'}. ` +
        `Set CAREHOOK_ENCRYPTION_KEY to the key that it was made with, or put that key in ${keyFile()}.`,
    );
  }
}

export const closeInstallation = disconnectDatabase;
