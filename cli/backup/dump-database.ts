import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type pg from 'pg';
import copy from 'pg-copy-streams';
import { copyTarget } from './copy-target';
import { fileOf, type Manifest, type Table } from './manifest';

// Those left out describe running processes, or are filled by the migrations themselves.
const TABLES = `
  SELECT table_name AS name, array_agg(column_name::text ORDER BY ordinal_position) AS columns
  FROM information_schema.columns JOIN pg_tables ON schemaname = table_schema AND tablename = table_name
  WHERE table_schema = current_schema AND is_generated = 'NEVER'
    AND table_name NOT IN ('migrations', 'key_holders', 'upkeep')
  GROUP BY 1 ORDER BY 1`;

const SEQUENCES = `
  SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
  WHERE schemaname = current_schema AND last_value IS NOT NULL`;

const JOBS = `
  SELECT identifier AS task, payload::text, run_at::text, key
  FROM graphile_worker._private_jobs j JOIN graphile_worker._private_tasks t ON t.id = j.task_id ORDER BY j.id`;

/** Writes every table into the folder as of one instant, holding up no writer. The embedded Postgres has no pg_dump. */
export async function dumpDatabase(client: pg.Client, folder: string): Promise<Manifest> {
  const rows = async <Row extends pg.QueryResultRow>(sql: string): Promise<Row[]> =>
    (await client.query<Row>(sql)).rows;
  await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL datestyle = 'ISO'");
  const manifest: Manifest = {
    format: 1,
    taken_at: new Date().toISOString(),
    migrations: (await rows<{ name: string }>('SELECT name FROM migrations ORDER BY name')).map(({ name }) => name),
    tables: await rows<Table>(TABLES),
    sequences: await rows(SEQUENCES),
    jobs: await rows(JOBS),
  };
  for (const table of manifest.tables) {
    const source = client.query(copy.to(`COPY ${copyTarget(table)} TO STDOUT`));
    await pipeline(source, createGzip({ level: 1 }), createWriteStream(join(folder, fileOf(table)), { mode: 0o600 }));
  }
  await client.query('COMMIT');
  return manifest;
}
