import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withKey } from '../support/client';
import { expect, test } from '../support/fixtures';
import { startReceiver } from '../support/receiver';

/** Every row of every table, the job queue's too, as text. */
async function dump(gateway) {
  const tables = await gateway.sql(
    "SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname IN ('public', 'graphile_worker')",
  );
  return JSON.stringify(
    await gateway.sql(tables.map(({ name }) => `SELECT t::text FROM ${name} t`).join(' UNION ALL ')),
  );
}

test('no payload, reply or secret is in the database, the logs or an answer, whatever fails', async ({
  own,
  receiver,
}) => {
  const MARKER = 'CANARY4410';
  const children = [await own.run('web'), await own.run('worker')];
  const key = await own.key('admin');
  const api = withKey(own.url, key);
  const closed = await startReceiver();
  closed.close();
  receiver.respond = (response, { body }) => response.writeHead(400, `Bad ${MARKER}`).end(body);
  const echoing = await api.subscribe(receiver.url.replace('//', `//lab:pw-${MARKER}@`), {
    retry_schedule: [],
    headers: { 'X-Token': `t-${MARKER}` },
  });
  await api.subscribe(closed.url, { retry_schedule: [] });
  const rotated = await api.post(`${echoing.path}/rotate-secret`);
  const data = { surname: MARKER, book_no: MARKER };
  for (let n = 0; n < 5; n++) await api.publish(data, { event_id: `e${n}`, tags: [`name:${MARKER}`] });
  await expect.poll(async () => (await api.get('/alerts')).data.length).toBe(2);
  await api.finished(await api.post('/webhooks/dead-letters/retry'));

  const answers = [await api.send('POST', '/events', `{"event_type":"a","data":{"surname":${MARKER}}}`)];
  await own.sql("ALTER TABLE events ADD CHECK (event_type <> 'camp.deleted')");
  const [broken, neighbour] = await Promise.all(
    ['camp.deleted', 'camp.created'].map((event_type) => api.send('POST', '/events', { event_type, data })),
  );
  expect([answers[0].status, broken.status, neighbour.status]).toEqual([422, 500, 202]);
  const logs = (await api.get('/webhooks/logs')).data.map(({ id }) => `/webhooks/logs/${id}`);
  for (const path of [
    '/events',
    '/alerts',
    '/audit',
    '/api-keys',
    echoing.path,
    `${echoing.path}/failure-stats`,
    ...logs,
  ])
    answers.push(await api.get(path));
  for (const child of children) await own.stop(child);

  const places = {
    dump: await dump(own),
    log: own.output,
    postgresLog: readFileSync(join(own.dir, 'postgres.log'), 'utf8'),
    answers: JSON.stringify([answers, broken]),
  };
  expect([places.dump.includes('patient.registered'), places.log.includes('"attempt"')]).toEqual([true, true]);
  for (const secret of [MARKER, key, echoing.secret.slice(6), rotated.secret.slice(6)]) {
    for (const form of [secret, Buffer.from(secret).toString('hex'), btoa(secret).slice(0, 12)]) {
      for (const [place, text] of Object.entries(places))
        expect(text.includes(form), `${form} in ${place}`).toBe(false);
    }
  }
});

test('the Prisma schema and the migrations name the same columns, types and nullability', async ({ gateway }) => {
  const folder = new URL('../../prisma/schema/', import.meta.url);
  const schema = readdirSync(folder)
    .map((file) => readFileSync(new URL(file, folder), 'utf8'))
    .join('\n');
  const TYPES = {
    String: 'text',
    Int: 'int4',
    BigInt: 'int8',
    Boolean: 'bool',
    DateTime: 'timestamptz',
    Json: 'jsonb',
    Bytes: 'bytea',
  };
  const declared = [...schema.matchAll(/^model \w+ \{([\s\S]*?)@@map\("(\w+)"\)/gm)].flatMap(([, fields, table]) =>
    [...fields.matchAll(/^ {2}(\w+) +(\w+)(\[\]|\?)?(.*)/gm)]
      .filter(([, , type]) => TYPES[type])
      .map(
        ([, name, type, mark, rest]) =>
          `${table}.${name} ${mark === '[]' ? '_' : ''}${rest.includes('Uuid') ? 'uuid' : TYPES[type]} ${mark === '?' ? 'YES' : 'NO'}`,
      ),
  );
  const migrated = await gateway.sql(
    "SELECT format('%s.%s %s %s', table_name, column_name, udt_name, is_nullable) AS line FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> 'migrations'",
  );
  expect(migrated.map(({ line }) => line).sort()).toEqual(declared.sort());
});
