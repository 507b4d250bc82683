import { Engine } from '@/lib/services/engine/engine';
import { runJobs } from './jobs';

/** The delivery engine, and graphile-worker for stored tasks. */
export async function startWorker(): Promise<{ stop(): Promise<void> }> {
  const engine = new Engine();
  await engine.start();
  const stopping = new AbortController();
  const jobs = runJobs(stopping.signal, (poolId) => engine.membership.adoptPool(poolId));
  return {
    async stop() {
      stopping.abort();
      await Promise.all([jobs, engine.stop()]);
    },
  };
}
