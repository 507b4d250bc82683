import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import pg from 'pg';
import copy from 'pg-copy-streams';
import { RESTORE_MARK } from '@/lib/infra/migrate';
import { copyTarget } from './copy-target';
import { fileOf, type Manifest } from './manifest';

/** Fills a database that has just the backup's migrations, all or nothing. */
export async function loadDatabase(client: pg.Client, folder: string, manifest: Manifest): Promise<void> {
  // In this role neither triggers nor foreign keys act, so rows go in as they were, in any order.
  await client.query('BEGIN; SET LOCAL session_replication_role = replica');
  for (const table of manifest.tables) {
    await client.query(`DELETE FROM ${pg.escapeIdentifier(table.name)}`);
    const target = client.query(copy.from(`COPY ${copyTarget(table)} FROM STDIN`));
    await pipeline(createReadStream(join(folder, fileOf(table))), createGunzip(), target);
  }
  for (const { name, value } of manifest.sequences) await client.query('SELECT setval($1, $2)', [name, value]);
  for (const { task, payload, run_at, key } of manifest.jobs)
    await client.query('SELECT graphile_worker.add_job($1, $2, run_at => $3, job_key => $4)', [
      task,
      payload,
      run_at,
      key,
    ]);
  // With foreign keys at work again, this frees whatever the original's workers held.
  await client.query('SET LOCAL session_replication_role = origin; DELETE FROM workers');
  await client.query(`DROP TABLE ${RESTORE_MARK}; COMMIT`);
  await client.query('ANALYZE');
}
