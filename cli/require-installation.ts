import { settings } from '@/lib/infra/settings';
import { StartupError } from '@/lib/infra/startup-error';
import { EmbeddedPostgres } from './postgres/embedded';

/** For commands that must not make a new installation when they are run in the wrong folder. */
export function requireInstallation(): void {
  const { DATABASE_URL, CAREHOOK_DATA_DIR } = settings();
  if (!DATABASE_URL && !new EmbeddedPostgres(CAREHOOK_DATA_DIR).exists())
    throw new StartupError(`${CAREHOOK_DATA_DIR} holds no database. Run \`carehook start\`, or set CAREHOOK_DATA_DIR.`);
}
