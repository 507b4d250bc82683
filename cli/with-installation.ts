import { migrate } from '@/lib/infra/migrate';
import { closeInstallation, openInstallation } from '@/lib/services/installation/open';
import { withDatabase } from './with-database';

/** Runs `work` on the migrated database, with the encryption key proven. */
export function withInstallation<T>(work: (opened: { url: string; applied: string[] }) => Promise<T>): Promise<T> {
  return withDatabase(async (url) => {
    const applied = await migrate(url);
    await openInstallation(url);
    return work({ url, applied }).finally(closeInstallation);
  });
}
