// A baseline sender, run as a process of its own just as Carehook's worker is.
import { Logger, run } from 'graphile-worker';
import pg from 'pg';
import { DATA, DELIVERIES, IN_FLIGHT, signAndPost } from './workload';

const [kind, origin = '', connectionString] = process.argv.slice(2);

async function ceiling(): Promise<void> {
  const data = JSON.stringify(DATA);
  let next = 0;
  await Promise.all(
    Array.from({ length: IN_FLIGHT }, async () => {
      while (next < DELIVERIES) await signAndPost(origin, String(next++), data);
    }),
  );
}

/** Tuned with a local queue and batched completion. The payload rides in the job, unencrypted, to spare it a read. */
async function jobPerDelivery(): Promise<void> {
  const pgPool = new pg.Pool({ connectionString, max: 12 });
  pgPool.on('error', console.error).on('connect', (client) => client.on('error', console.error));
  await run({
    pgPool,
    logger: new Logger(() => () => undefined),
    parsedCronItems: [],
    concurrency: 100,
    preset: { worker: { localQueue: { size: 500 }, completeJobBatchDelay: 10, failJobBatchDelay: 10 } },
    taskList: {
      async deliver(payload, { job }) {
        const status = await signAndPost(origin, job.id, JSON.stringify(payload));
        await pgPool.query({
          name: 'log',
          text: 'INSERT INTO baseline_attempts VALUES ($1, $2)',
          values: [job.id, status],
        });
      },
    },
  });
}

await (kind === 'ceiling' ? ceiling() : jobPerDelivery());
