import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Logger, runMigrations } from 'graphile-worker';
import pg from 'pg';
import { packageRoot } from './package-root';
import { StartupError } from './startup-error';

const FOLDER = join(packageRoot, 'prisma', 'migrations');

/** Applies the migrations that the database lacks and returns their names. Processes may run it at the same time. */
export async function migrate(connectionString: string): Promise<string[]> {
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 10_000 });
  await client.connect().catch((error: NodeJS.ErrnoException) => {
    throw new StartupError(`Cannot connect to the database in DATABASE_URL: ${error.message || error.code}`);
  });
  try {
    await client.query("SELECT pg_advisory_lock(hashtext('carehook migrations'))");
    await client.query(
      'CREATE TABLE IF NOT EXISTS migrations (name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())',
    );
    const applied = (await client.query<{ name: string }>('SELECT name FROM migrations')).rows.map((row) => row.name);
    const known = readdirSync(FOLDER).sort();
    const unknown = applied.find((name) => !known.includes(name));
    if (unknown) throw new StartupError(`The database was migrated by a newer Carehook (${unknown}). Upgrade this one.`);

    await runMigrations({ connectionString, logger: new Logger(() => () => undefined) });
    const missing = known.filter((name) => !applied.includes(name));
    for (const name of missing) {
      await client.query('BEGIN');
      await client.query(readFileSync(join(FOLDER, name, 'migration.sql'), 'utf8'));
      await client.query('INSERT INTO migrations (name) VALUES ($1)', [name]);
      await client.query('COMMIT');
    }
    return missing;
  } finally {
    await client.end();
  }
}
