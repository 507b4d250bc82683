import { readFileSync } from 'node:fs';
import { outboxTableSql } from 'carehook/sdk';
import pg from 'pg';

export type Transaction = pg.PoolClient;

// Left alone, pg turns a date into midnight in this machine's zone.
pg.types.setTypeParser(pg.types.builtins.DATE, (day) => day);

export async function openDatabase(connectionString: string): Promise<pg.Pool> {
  const pool = new pg.Pool({ connectionString });
  pool.on('error', () => console.error('An idle database connection was lost.'));
  await pool.query(readFileSync(new URL('schema.sql', import.meta.url), 'utf8') + outboxTableSql());
  return pool;
}

export async function inTransaction<Result>(
  pool: pg.Pool,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  const tx = await pool.connect();
  // A lost connection also fails the query, which is where it is handled.
  const ignore = (): void => undefined;
  tx.on('error', ignore);
  try {
    await tx.query('BEGIN');
    const result = await work(tx);
    await tx.query('COMMIT');
    return result;
  } catch (error) {
    await tx.query('ROLLBACK').catch(ignore);
    throw error;
  } finally {
    tx.off('error', ignore).release();
  }
}
