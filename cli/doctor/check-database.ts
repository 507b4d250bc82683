import { prisma } from '@/lib/infra/database';
import { missingMigrations } from '@/lib/infra/migrate';
import { settings } from '@/lib/infra/settings';
import { withClient } from '@/lib/infra/with-client';
import { overdueSubscriptions } from '@/lib/services/deliveries/overdue';
import { encryptionStatus } from '@/lib/services/encryption/status';
import { countWorkers } from '@/lib/services/engine/membership';
import { closeInstallation, openInstallation } from '@/lib/services/installation/open';
import { type Finding, finding } from './finding';

const SERVER = `
  SELECT current_setting('server_version_num')::int / 10000 AS major, clock_timestamp() AS now,
    current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off' AS durable,
    current_setting('transaction_read_only') = 'off' AS writable,
    pg_size_pretty(pg_database_size(current_database())) AS size`;

type Server = { major: number; now: Date; durable: boolean; writable: boolean; size: string };

async function* checkServer(url: string): AsyncGenerator<Finding> {
  const { major, durable, writable, size, skew } = await withClient(url, async (client) => {
    const server = (await client.query<Server>(SERVER)).rows[0]!;
    return { ...server, skew: Math.round(Math.abs(Date.now() - +server.now) / 1000) };
  });
  yield finding(major >= 15, `Postgres ${major} holds ${size}`, 'fail', `Postgres ${major} is older than 15`);
  if (!writable) yield { level: 'fail', text: 'The database is read-only' };
  yield finding(
    durable,
    'Commits are durable',
    'fail',
    'fsync or synchronous_commit is off, so a crash can lose events',
  );
  yield finding(skew < 5, "The clock agrees with the database's", 'warn', `The database's clock is ${skew} s apart`);
}

async function* checkWork(): AsyncGenerator<Finding> {
  const workers = await countWorkers();
  yield finding(workers > 0, `Live workers: ${workers}`, 'warn', 'No worker is running, so nothing is delivered');
  const seconds = Math.round((await overdueSubscriptions())[0]?.seconds ?? 0);
  const keepsUp = seconds < settings().CAREHOOK_BACKLOG_ALERT_SECONDS;
  yield finding(keepsUp, 'There is no old backlog', 'warn', `A delivery has been due for ${seconds} s`);
  const open = await prisma.alert.count({ where: { resolved_at: null } });
  yield finding(open === 0, 'No alert is open', 'warn', `Open alerts: ${open}`);
}

/** It does not migrate, so a database that lacks migrations is checked no further. */
export async function* checkDatabase(url: string): AsyncGenerator<Finding> {
  yield* checkServer(url);
  const missing = await withClient(url, missingMigrations);
  yield finding(
    missing.length === 0,
    'The schema is up to date',
    'warn',
    `\`carehook migrate\` has yet to apply ${missing.join(', ')}`,
  );
  if (missing.length > 0) return;
  await openInstallation(url);
  try {
    yield { level: 'ok', text: `The encryption key fits. ${(await encryptionStatus()).advice}` };
    yield* checkWork();
  } finally {
    await closeInstallation();
  }
}
