import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Logger, runMigrations } from 'graphile-worker';
import type pg from 'pg';
import { packageRoot } from './package-root';
import { StartupError } from './startup-error';
import { withClient } from './with-client';

const FOLDER = join(packageRoot, 'prisma', 'migrations');

/** A table that exists from the start of a restore until its data has committed. */
export const RESTORE_MARK = 'unfinished_restore';

async function hasTable(client: pg.Client, name: string): Promise<boolean> {
  return (await client.query('SELECT WHERE to_regclass($1) IS NOT NULL', [name])).rowCount === 1;
}

function knownBeyond(applied: string[]): string[] {
  const known = readdirSync(FOLDER).sort();
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown) throw new StartupError(`The database was migrated by a newer Carehook (${unknown}). Upgrade this one.`);
  return known.filter((name) => !applied.includes(name));
}

export async function missingMigrations(client: pg.Client): Promise<string[]> {
  if (!(await hasTable(client, 'migrations'))) return knownBeyond([]);
  return knownBeyond((await client.query<{ name: string }>('SELECT name FROM migrations')).rows.map((row) => row.name));
}

/**
 * Applies the migrations that the database lacks, or just those of them in `only`, and returns their names. Processes
 * may run it at the same time.
 */
export function migrate(connectionString: string, only?: string[]): Promise<string[]> {
  const withheld = only ? knownBeyond(only) : [];
  return withClient(connectionString, async (client) => {
    await client.query("SELECT pg_advisory_lock(hashtext('carehook migrations'))");
    if (!only && (await hasTable(client, RESTORE_MARK))) {
      throw new StartupError(
        'A restore into this database has not finished. If it was cut short, restore into an empty one.',
      );
    }
    await client.query(
      'CREATE TABLE IF NOT EXISTS migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())',
    );
    const missing = (await missingMigrations(client)).filter((name) => !withheld.includes(name));
    await runMigrations({ connectionString, logger: new Logger(() => () => undefined) });
    for (const name of missing) {
      await client.query('BEGIN');
      await client.query(readFileSync(join(FOLDER, name, 'migration.sql'), 'utf8'));
      await client.query('INSERT INTO migrations (name) VALUES ($1)', [name]);
      await client.query('COMMIT');
    }
    return missing;
  });
}
