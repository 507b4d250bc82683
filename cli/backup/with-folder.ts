import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { StartupError } from '@/lib/infra/startup-error';

/** A private scratch folder, gone afterwards, Ctrl-C included. The system's own is often too small for a database. */
export async function withFolder<T>(parent: string, work: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = mkdtempSync(join(parent, '.carehook-backup-'));
  } catch (error) {
    throw new StartupError(`Cannot write in ${parent} (${(error as NodeJS.ErrnoException).code}).`);
  }
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      remove();
      process.kill(process.pid, signal);
    });
  }
  return work(folder).finally(remove);
}
