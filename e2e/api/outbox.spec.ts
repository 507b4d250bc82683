import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { addSource, eventsOf } from '../support/sources';
import { outboxTableSql } from '@/lib/contracts/outbox-table';

/** A producer's own database, beside the gateway's. */
async function producerOf(gateway) {
  const url = new URL(gateway.postgres.url);
  url.pathname = `/records_${randomUUID().slice(0, 8)}`;
  await gateway.sql(`CREATE DATABASE ${url.pathname.slice(1)}`);
  const connect = async () => {
    const client = new pg.Client(url.href).on('error', () => undefined);
    await client.connect();
    return client;
  };
  return { url, connect, db: await connect() };
}

const insert = (db, id, type = 'camp.created', data = '{"dose":0.250}') =>
  db.query('INSERT INTO carehook_outbox (event_id, event_type, data) VALUES ($1, $2, $3)', [id, type, data]);

test('late commits are relayed, rollbacks are not, and unusable rows are set aside', async ({
  api,
  clinic,
  gateway,
}) => {
  const { url, db, connect } = await producerOf(gateway);
  const source = await addSource(api, 'outbox', {
    allowed_event_types: ['camp.*'],
    outbox: { database_url: url.href },
  });
  expect(JSON.stringify(source)).not.toContain(url.password);
  await source.healthBecomes({ poll_error: expect.stringContaining('carehook outbox sql') });
  const { stdout } = await gateway.command(['outbox', 'sql']);
  await db.query(stdout + stdout);
  await api.put(source.path, { outbox: source.outbox });

  const late = await connect();
  await late.query('BEGIN');
  await insert(late, 'late');
  await db.query('BEGIN');
  await insert(db, 'undone');
  await db.query('ROLLBACK; BEGIN');
  await insert(db, 'first');
  await insert(db, 'broken', 'camp.created', '{"surname":CANARY4410}');
  await insert(db, 'barred', 'user.login');
  await insert(db, 'huge', 'camp.created', `"${'x'.repeat(6_000_000)}"`);
  await insert(db, 'first', 'camp.created', '{"other":1}');
  await insert(db, 'second');
  await db.query('COMMIT');
  const ids = async () => (await eventsOf(clinic.root)).map(({ event_id }) => event_id);
  await expect.poll(ids).toEqual(['first', 'second']);
  await late.query('COMMIT');
  await expect.poll(ids).toEqual(['first', 'second', 'late']);
  expect((await eventsOf(clinic.root))[0].payload).toBe('{"dose":0.250}');

  const reasons = ['already used', '5 MiB', 'allowed_event_types', 'not valid JSON'];
  const set_aside_rows = reasons.map((reason) => ({ reason: expect.stringContaining(reason) }));
  await source.healthBecomes({
    poll_error: null,
    backlog: { waiting: 0, lag_seconds: 0, set_aside: 4, set_aside_rows },
  });
  expect(JSON.stringify(await api.get(source.path)) + gateway.output).not.toContain('CANARY4410');
  await api.put(source.path, { allowed_event_types: ['*'] });
  await expect.poll(ids).toContain('barred');
  await db.query((await api.get(`${source.path}/example`)).text);
  await expect.poll(ids).toHaveLength(5);

  const moved = { database_url: source.outbox.database_url.replace('records_', 'other_') };
  expect((await api.send('PUT', source.path, { outbox: moved })).body.detail).toContain('password again');
  await api.send('DELETE', source.path);
  await Promise.all([db.end(), late.end()]);
});

test('a relay killed between commit and removal leaves exactly one event for each row', async ({ own }) => {
  await own.run('web');
  const api = withKey(own.url, await own.key('admin'));
  const { url, db, connect } = await producerOf(own);
  await db.query(outboxTableSql('public.events_out'));
  await db.query(`INSERT INTO events_out (event_type, data, created_at)
    SELECT 'camp.created', json_build_object('n', n), now() - interval '1 hour' FROM generate_series(1, 1200) n`);
  const source = await addSource(api, 'outbox', { outbox: { database_url: url.href, table: 'public.Events_Out' } });

  // The lock holds the relay's first DELETE, which is where it is killed.
  const holder = await connect();
  await holder.query('BEGIN; SELECT FROM events_out FOR KEY SHARE');
  const worker = await own.run('worker');
  const stored = async () =>
    (await own.sql("SELECT count(*)::int FROM events WHERE event_type = 'camp.created'"))[0].count;
  await expect.poll(stored).toBe(500);
  const { backlog } = (await api.get(source.path)).health;
  expect([backlog.waiting, backlog.lag_seconds > 3599]).toEqual([1200, true]);
  await own.stop(worker, 'SIGKILL');
  await db.query("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name LIKE '%relay'");
  await holder.end();
  expect((await db.query('SELECT FROM events_out')).rowCount).toBe(1200);

  await own.sql("UPDATE workers SET seen_at = now() - interval '1 minute'");
  await Promise.all([own.run('worker'), own.run('worker')]);
  await source.healthBecomes({ backlog: { waiting: 0, set_aside: 0 } });
  expect(await stored()).toBe(1200);
  expect((await db.query("SELECT FROM pg_stat_activity WHERE application_name LIKE '%relay'")).rowCount).toBe(1);
  await db.end();
});
