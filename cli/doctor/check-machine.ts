import { existsSync, statfsSync, statSync } from 'node:fs';
import { keyFile } from '@/lib/infra/encryption-key';
import { canMail, checkMailServer } from '@/lib/infra/mail';
import { localUrl, settings } from '@/lib/infra/settings';
import { type Finding, finding } from './finding';

/** What can be told without the database. */
export async function* checkMachine(): AsyncGenerator<Finding> {
  const { CAREHOOK_DATA_DIR, CAREHOOK_URL, CAREHOOK_ALLOW_HTTP, HOST } = settings();
  yield { level: 'ok', text: `The settings are valid, on Node ${process.versions.node}` };
  if (existsSync(CAREHOOK_DATA_DIR)) {
    const { bavail, bsize } = statfsSync(CAREHOOK_DATA_DIR);
    const free = `${((bavail * bsize) / 1e9).toFixed(1)} GB free in ${CAREHOOK_DATA_DIR}`;
    yield finding(bavail * bsize > 3e9, free, 'warn', `Only ${free}. Postgres's own log can take 2 GB`);
  }
  if (existsSync(keyFile()) && process.platform !== 'win32') {
    const isPrivate = (statSync(keyFile()).mode & 0o077) === 0;
    yield finding(isPrivate, 'The key file is private', 'fail', `Others can read the key. Run: chmod 600 ${keyFile()}`);
  }
  if (CAREHOOK_ALLOW_HTTP) yield { level: 'warn', text: 'CAREHOOK_ALLOW_HTTP lets payloads travel unencrypted' };
  if (!/^(127\.|localhost$|::1$)/.test(HOST) && !CAREHOOK_URL.startsWith('https:'))
    yield { level: 'warn', text: 'It listens to the network without TLS. Put a proxy in front and set CAREHOOK_URL' };

  const own = localUrl(settings());
  const ready = await fetch(`${own}/api/v1/health/ready`, { signal: AbortSignal.timeout(5000) }).catch(() => undefined);
  yield finding(ready?.ok === true, `The web server is ready at ${own}`, 'warn', `No web server is ready at ${own}`);

  const mailError = canMail() ? await checkMailServer() : 'Alerts are not mailed, since CAREHOOK_SMTP_URL is not set';
  yield finding(!mailError, 'The mail server answers', canMail() ? 'fail' : 'warn', mailError!);
}
