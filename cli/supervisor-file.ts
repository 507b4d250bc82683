import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { settings } from '@/lib/infra/settings';
import { StartupError } from '@/lib/infra/startup-error';
import { isRunning } from './is-running';

const TITLE = 'carehook start';
const file = (): string => join(settings().CAREHOOK_DATA_DIR, 'start.pid');

/** The process id of the `carehook start` that runs this data folder's Postgres, if there is one. */
export function supervisorPid(): number | undefined {
  const pid = existsSync(file()) ? Number(readFileSync(file(), 'utf8')) : 0;
  return pid > 0 && pid !== process.pid && isRunning(pid, TITLE) ? pid : undefined;
}

/** Returns the function that gives the folder up again. */
export function claimDataDir(): () => void {
  const other = supervisorPid();
  if (other)
    throw new StartupError(`Carehook is already running from ${settings().CAREHOOK_DATA_DIR} (process ${other}).`);
  process.title = TITLE;
  mkdirSync(settings().CAREHOOK_DATA_DIR, { recursive: true, mode: 0o700 });
  writeFileSync(file(), String(process.pid), { mode: 0o600 });
  return () => rmSync(file(), { force: true });
}
