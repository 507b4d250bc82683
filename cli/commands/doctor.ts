import { StartupError } from '@/lib/infra/startup-error';
import { checkDatabase } from '../doctor/check-database';
import { checkMachine } from '../doctor/check-machine';
import type { Finding } from '../doctor/finding';
import { requireInstallation } from '../require-installation';
import { withDatabase } from '../with-database';

function report({ level, text }: Finding): void {
  console.log(`${level.padEnd(4)}  ${text}`);
  if (level === 'fail') process.exitCode = 1;
}

export async function doctor(): Promise<void> {
  try {
    for await (const found of checkMachine()) report(found);
    requireInstallation();
    await withDatabase(async (url) => {
      for await (const found of checkDatabase(url)) report(found);
    });
  } catch (error) {
    if (!(error instanceof StartupError)) throw error;
    report({ level: 'fail', text: error.message });
  }
}
