import { settings } from '@/lib/infra/settings';
import { EmbeddedPostgres } from './postgres/embedded';
import { supervisorPid } from './supervisor-file';

/** Runs `work` on the database as it is. An embedded Postgres that had to be started for it is stopped again. */
export async function withDatabase<T>(work: (url: string) => Promise<T>): Promise<T> {
  const { DATABASE_URL, CAREHOOK_DATA_DIR } = settings();
  const postgres = new EmbeddedPostgres(CAREHOOK_DATA_DIR);
  const started = !DATABASE_URL && (await postgres.ensureRunning());
  try {
    return await work(DATABASE_URL ?? postgres.url);
  } finally {
    if (started && !supervisorPid()) await postgres.stop();
  }
}
