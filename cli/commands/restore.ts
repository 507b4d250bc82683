import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { transaction } from '@/lib/infra/database';
import { hasKey, keyFile } from '@/lib/infra/encryption-key';
import { migrate, RESTORE_MARK } from '@/lib/infra/migrate';
import { settings } from '@/lib/infra/settings';
import { StartupError } from '@/lib/infra/startup-error';
import { withClient } from '@/lib/infra/with-client';
import { SYSTEM } from '@/lib/services/actor';
import { recordAudit } from '@/lib/services/audit/record';
import { loadDatabase } from '../backup/load-database';
import { fileOf, KEY, type Manifest, MANIFEST, manifestSchema } from '../backup/manifest';
import { withFolder } from '../backup/with-folder';
import { EmbeddedPostgres } from '../postgres/embedded';
import { withDatabase } from '../with-database';
import { withInstallation } from '../with-installation';

const damaged = (file: string): StartupError => new StartupError(`${file} is not a Carehook backup, or is damaged.`);

async function unpack(file: string, folder: string): Promise<Manifest> {
  try {
    await extract({ file, cwd: folder, strict: true, preserveOwner: false });
    const manifest = manifestSchema.parse(JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8')));
    if (manifest.tables.every((table) => existsSync(join(folder, fileOf(table))))) return manifest;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOSPC') throw new StartupError(`The disk of ${folder} is full.`);
  }
  throw damaged(file);
}

function placeKey(source: string): void {
  if (existsSync(source) && !existsSync(keyFile()))
    writeFileSync(keyFile(), readFileSync(source), { mode: 0o600, flush: true });
  if (!hasKey())
    throw new StartupError('This backup needs its encryption key. Give --key-file, or set CAREHOOK_ENCRYPTION_KEY.');
}

async function refuseUnfit(url: string): Promise<void> {
  await withClient(url, async (client) => {
    if ((await client.query('SELECT FROM pg_tables WHERE schemaname = current_schema')).rowCount)
      throw new StartupError('The database in DATABASE_URL has tables. Restore into an empty one.');
    await client.query('SET session_replication_role = replica').catch(() => {
      throw new StartupError('To restore, the user in DATABASE_URL must be allowed to set session_replication_role.');
    });
  });
}

async function restoreFrom(file: string, folder: string, keySource = join(folder, KEY)): Promise<string> {
  const manifest = await unpack(file, folder);
  placeKey(keySource);
  await withDatabase(async (url) => {
    await refuseUnfit(url);
    await withClient(url, (client) => client.query(`CREATE TABLE ${RESTORE_MARK} ()`));
    await migrate(url, manifest.migrations);
    await withClient(url, (client) => loadDatabase(client, folder, manifest)).catch((error: NodeJS.ErrnoException) => {
      // zlib's codes, and Postgres's for data that it cannot read.
      throw /^(Z_|22)/.test(error.code ?? '') ? damaged(file) : error;
    });
    const entry = {
      action: 'installation.restored',
      clinicId: null,
      details: { taken_at: manifest.taken_at },
    } as const;
    await withInstallation(() => transaction((tx) => recordAudit(tx, SYSTEM, entry)));
  });
  return manifest.taken_at;
}

export async function restore(file: string, options: { keyFile?: string }): Promise<void> {
  const { CAREHOOK_DATA_DIR: dataDir, DATABASE_URL } = settings();
  for (const path of [file, options.keyFile])
    if (path && !existsSync(path)) throw new StartupError(`${path} does not exist.`);
  if (!DATABASE_URL && new EmbeddedPostgres(dataDir).exists())
    throw new StartupError(`${dataDir} holds a database. Set CAREHOOK_DATA_DIR to an empty folder.`);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const before = readdirSync(dataDir);
  try {
    const takenAt = await withFolder(dataDir, (folder) => restoreFrom(file, folder, options.keyFile));
    console.log(`Restored the backup of ${takenAt}. What was waiting then goes out once Carehook starts.`);
  } catch (error) {
    // So that the next try finds the folder as this one did.
    for (const name of readdirSync(dataDir)) {
      const isOurs = /^postgres(\.password)?$/.test(name) || join(dataDir, name) === keyFile();
      if (isOurs && !before.includes(name)) rmSync(join(dataDir, name), { recursive: true });
    }
    throw error;
  }
}
