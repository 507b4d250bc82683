import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Gateway } from '@/e2e/support/gateway';
import { DATA, DELIVERIES, SUBSCRIPTIONS } from './workload';

const RUNS = 3;
const TARGET = 2.5;

let seen = { ids: new Set<unknown>(), firstAt: 0 };
const receiver = createServer((request, response) => {
  seen.firstAt ||= performance.now();
  seen.ids.add(request.headers['webhook-id']);
  request.resume().on('end', () => response.writeHead(204).end());
});
await once(receiver.listen({ host: '127.0.0.1', port: 0, backlog: 2048 }), 'listening');
const origin = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`;

/** Deliveries a second, from the first request until all have arrived and the log has every attempt. */
async function measure(sender: ChildProcess, gateway?: Gateway, log?: string): Promise<number> {
  seen = { ids: new Set(), firstAt: 0 };
  const exited = once(sender, 'exit');
  const deadline = performance.now() + 120_000;
  const logged = async (): Promise<boolean> =>
    !gateway || (await gateway.sql(`SELECT count(*)::int FROM ${log}`))[0]!.count >= DELIVERIES;
  try {
    while (seen.ids.size < DELIVERIES || !(await logged())) {
      if (performance.now() > deadline) throw new Error(`Only ${seen.ids.size} deliveries arrived in two minutes`);
      await sleep(10);
    }
    return DELIVERIES / ((performance.now() - seen.firstAt) / 1000);
  } finally {
    sender.kill('SIGKILL');
    await exited;
  }
}

async function withGateway(work: (gateway: Gateway) => Promise<number>): Promise<number> {
  const gateway = await Gateway.create();
  return work(gateway).finally(() => gateway.destroy());
}

const baseline = (...args: string[]): ChildProcess => fork(new URL('baseline.ts', import.meta.url), args);

async function carehook(gateway: Gateway): Promise<number> {
  await gateway.run('web');
  const headers = { 'x-api-key': await gateway.key('admin') };
  async function post(path: string, body: unknown): Promise<void> {
    const response = await fetch(`${gateway.url}/api/v1${path}`, {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(text);
  }
  for (let n = 0; n < SUBSCRIPTIONS; n++) {
    await post('/webhooks/subscriptions', {
      name: `s${n}`,
      endpoint_url: origin,
      event_types: ['*'],
      channels: [`c${n}`],
    });
  }
  const events = Array.from({ length: 1000 }, (_, n) => ({
    event_type: 'patient.updated',
    data: DATA,
    channels: [`c${n % SUBSCRIPTIONS}`],
  }));
  for (let sent = 0; sent < DELIVERIES; sent += events.length) await post('/events/batch', { events });
  return measure(gateway.spawn('worker'), gateway, 'attempts');
}

async function jobPerDelivery(gateway: Gateway): Promise<number> {
  await gateway.postgres.ensureRunning();
  await gateway.command(['migrate']);
  await gateway.sql('CREATE TABLE baseline_attempts (id bigint PRIMARY KEY, status int, at timestamptz DEFAULT now())');
  await gateway.sql(
    `SELECT count(*) FROM graphile_worker.add_jobs(ARRAY(
       SELECT ('deliver', $1::json, NULL, NULL, NULL, NULL, NULL, NULL)::graphile_worker.job_spec FROM generate_series(1, $2::int)))`,
    [JSON.stringify(DATA), DELIVERIES],
  );
  return measure(baseline('jobs', origin, gateway.postgres.url), gateway, 'baseline_attempts');
}

const contenders = [
  { name: 'Sign and POST, nothing stored', run: () => measure(baseline('ceiling', origin)), rates: [] as number[] },
  { name: 'One tuned job per delivery', run: () => withGateway(jobPerDelivery), rates: [] as number[] },
  { name: 'Carehook', run: () => withGateway(carehook), rates: [] as number[] },
];
for (let round = 0; round < RUNS; round++) for (const { run, rates } of contenders) rates.push(Math.round(await run()));
receiver.close();

console.log(
  `${DELIVERIES} deliveries of 1 KB to ${SUBSCRIPTIONS} subscriptions; ${cpus().length} × ${cpus()[0]?.model}`,
);
const [ceiling = 0, jobs = 0, ours = 0] = contenders.map(({ name, rates }) => {
  const median = rates.toSorted((a, b) => a - b)[Math.floor(RUNS / 2)]!;
  console.log(`${name.padEnd(32)}${String(median).padStart(6)}/s  (${rates.join(', ')})`);
  return median;
});
const verdict = ours / jobs >= TARGET ? 'met' : 'missed';
console.log(
  `${Math.round((100 * ours) / ceiling)}% of the ceiling; ${(ours / jobs).toFixed(2)} times job per delivery (target ${TARGET}: ${verdict})`,
);
