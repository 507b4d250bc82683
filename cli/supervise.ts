import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { log } from '@/lib/infra/logger';
import { packageRoot } from '@/lib/infra/package-root';

export interface Supervised {
  /** False when it ended before it was ready, having said why. */
  ready: Promise<boolean>;
  stop(): Promise<void>;
}

/** Runs `carehook <part>` as a child, and again whenever it dies. */
export function supervise(part: string, databaseUrl: string): Supervised {
  const env = { ...process.env, DATABASE_URL: databaseUrl };
  const spawn = (): ChildProcess => fork(join(packageRoot, 'dist', 'cli.js'), [part], { env });
  let child = spawn();
  let stopping = false;
  const ready = Promise.race([once(child, 'message').then(() => true), once(child, 'exit').then(() => false)]);
  const ended = (async () => {
    for (;;) {
      const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
      if (stopping || !(await ready)) return;
      await sleep(1000);
      if (stopping) return;
      log().warn({ part, code, signal }, 'a child ended and is started again');
      child = spawn();
    }
  })();
  return {
    ready,
    stop() {
      stopping = true;
      child.kill('SIGTERM');
      return ended;
    },
  };
}
