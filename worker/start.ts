import { Engine } from '@/lib/services/engine/engine';
import { runUpkeep } from '@/lib/services/installation/run-upkeep';
import { pollSources } from '@/lib/services/polling/poll-sources';
import { chores } from './chores';
import { runJobs } from './run-jobs';

/** The delivery engine, graphile-worker for stored tasks, the sources that are polled, and periodic upkeep. */
export async function startWorker(): Promise<{ stop(): Promise<void> }> {
  const engine = new Engine();
  await engine.start();
  const stopping = new AbortController();
  const jobs = runJobs(stopping.signal, (poolId) => engine.membership.adoptPool(poolId));
  const polling = pollSources(engine.membership, stopping.signal);
  const upkeep = runUpkeep(chores, stopping.signal);
  return {
    async stop() {
      stopping.abort();
      await Promise.all([jobs, upkeep, polling, engine.stop()]);
    },
  };
}
