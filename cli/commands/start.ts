import { setTimeout as sleep } from 'node:timers/promises';
import { logFault } from '@/lib/infra/logger';
import { settings } from '@/lib/infra/settings';
import { createSetupLink } from '@/lib/services/users/set-up';
import { EmbeddedPostgres } from '../postgres/embedded';
import { stopRequested } from '../stop-requested';
import { supervise } from '../supervise';
import { claimDataDir } from '../supervisor-file';
import { withInstallation } from '../with-installation';

async function runParts(stop: Promise<void>, everySecond?: () => Promise<unknown>): Promise<void> {
  const { url, link } = await withInstallation(async (opened) => ({ ...opened, link: await createSetupLink() }));
  const parts = [supervise('web', url), supervise('worker', url)];
  if ((await Promise.all(parts.map(({ ready }) => ready))).every(Boolean)) {
    console.log(`Carehook is running at ${settings().CAREHOOK_URL}`);
    if (link) console.log(`Make the first superadmin with this one-time link:\n${link}`);
    let stopping = false;
    void stop.then(() => (stopping = true));
    while (!stopping) {
      await everySecond?.();
      await sleep(1000);
    }
  } else {
    process.exitCode = 1;
  }
  await Promise.all(parts.map((part) => part.stop()));
}

export async function start(): Promise<void> {
  const stop = stopRequested();
  if (settings().DATABASE_URL) return runParts(stop);

  const release = claimDataDir();
  const postgres = new EmbeddedPostgres(settings().CAREHOOK_DATA_DIR);
  try {
    await postgres.ensureRunning();
    await runParts(stop, async () => {
      if (!postgres.isRunning())
        await postgres.ensureRunning().catch((error: unknown) => logFault(error, 'Postgres is down'));
    });
  } finally {
    await postgres.stop();
    release();
  }
}
