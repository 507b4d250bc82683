import { PrismaPg } from '@prisma/adapter-pg';
import { enqueue, outboxTableSql } from 'carehook/sdk';
import pg from 'pg';
import { PrismaClient } from '@/lib/infra/generated/client';
import { expect, test } from '../support/fixtures';

test('enqueue commits and rolls back with a pg or a Prisma transaction', async ({ gateway }) => {
  const table = 'enqueue_test.outbox';
  await gateway.sql(`CREATE SCHEMA enqueue_test; ${outboxTableSql(table)}`);
  const labels = { subject: '12', tags: ['a,"b"'], channels: [] };
  async function write(tx, name) {
    await enqueue(tx, 'camp.created', { name }, { table, eventId: name, ...labels });
    await enqueue(tx, 'camp.created', {}, { table });
  }

  const client = new pg.Client(gateway.postgres.url);
  await client.connect();
  for (const end of ['ROLLBACK', 'COMMIT']) {
    await client.query('BEGIN');
    await write(client, 'pg');
    await client.query(end);
  }
  await client.end();

  const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: gateway.postgres.url }) });
  const undone = prisma.$transaction((tx) => write(tx, 'prisma').then(() => Promise.reject(new Error('undo'))));
  await expect(undone).rejects.toThrow('undo');
  await prisma.$transaction((tx) => write(tx, 'prisma'));
  await prisma.$disconnect();

  expect(await gateway.sql(`SELECT * FROM ${table} ORDER BY seq`)).toMatchObject(
    ['pg', 'prisma'].flatMap((name) => [
      { event_id: name, event_type: 'camp.created', data: `{"name":"${name}"}`, ...labels },
      { data: '{}', subject: null, tags: null },
    ]),
  );
});
