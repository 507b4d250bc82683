import { migrate } from '@/lib/infra/migrate';
import { settings } from '@/lib/infra/settings';
import { closeInstallation, openInstallation } from '@/lib/services/installation/open';
import { EmbeddedPostgres } from './postgres/embedded';
import { supervisorPid } from './supervisor-file';

/** Runs `work` on the migrated database. An embedded Postgres that had to be started for it is stopped again. */
export async function withInstallation<T>(
  work: (opened: { url: string; applied: string[] }) => Promise<T>,
): Promise<T> {
  const { DATABASE_URL, CAREHOOK_DATA_DIR } = settings();
  const postgres = new EmbeddedPostgres(CAREHOOK_DATA_DIR);
  const started = !DATABASE_URL && (await postgres.ensureRunning());
  try {
    const url = DATABASE_URL ?? postgres.url;
    const applied = await migrate(url);
    await openInstallation(url);
    return await work({ url, applied }).finally(closeInstallation);
  } finally {
    if (started && !supervisorPid()) await postgres.stop();
  }
}
