import { createHash, createSecretKey, type KeyObject, randomBytes } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { settings } from './settings';

export interface EncryptionKey {
  /** Stored with each ciphertext. It is derived from the key, so it needs no setting of its own. */
  id: number;
  secret: KeyObject;
}

export function keyFile(): string {
  return join(settings().CAREHOOK_DATA_DIR, 'encryption.key');
}

function toKey(bytes: Buffer): EncryptionKey {
  const id = createHash('sha256').update('carehook key id').update(bytes).digest().readUInt32BE(0);
  return { id, secret: createSecretKey(bytes) };
}

export function hasKey(): boolean {
  return settings().CAREHOOK_ENCRYPTION_KEY !== undefined || existsSync(keyFile());
}

/** Linking a finished file into place lets only one of several starting processes choose the key. */
export function generateKey(): void {
  mkdirSync(settings().CAREHOOK_DATA_DIR, { recursive: true, mode: 0o700 });
  const draft = `${keyFile()}.${process.pid}`;
  writeFileSync(draft, `${randomBytes(32).toString('base64')}\n`, { mode: 0o600, flush: true });
  try {
    linkSync(draft, keyFile());
  } catch (error) {
    if (!existsSync(keyFile())) throw error;
  } finally {
    rmSync(draft);
  }
}

let key: EncryptionKey | undefined;

export function encryptionKey(): EncryptionKey {
  return (key ??= toKey(settings().CAREHOOK_ENCRYPTION_KEY ?? Buffer.from(readFileSync(keyFile(), 'utf8'), 'base64')));
}
