import { Engine } from '@/lib/services/engine/engine';
import { runUpkeep } from '@/lib/services/installation/run-upkeep';
import { chores } from './chores';
import { runJobs } from './jobs';

/** The delivery engine, graphile-worker for stored tasks, and periodic upkeep. */
export async function startWorker(): Promise<{ stop(): Promise<void> }> {
  const engine = new Engine();
  await engine.start();
  const stopping = new AbortController();
  const jobs = runJobs(stopping.signal, (poolId) => engine.membership.adoptPool(poolId));
  const upkeep = runUpkeep(chores, stopping.signal);
  return {
    async stop() {
      stopping.abort();
      await Promise.all([jobs, upkeep, engine.stop()]);
    },
  };
}
