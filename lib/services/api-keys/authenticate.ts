import { ApiError, notFound } from '@/lib/contracts/api-error';
import type { Role } from '@/lib/contracts/permissions';
import { coalesce } from '@/lib/infra/coalesce';
import { hotStatement, pool } from '@/lib/infra/database';
import type { Clinic } from '@/lib/infra/generated/client';
import { hashToken } from '@/lib/infra/hash-token';
import { logFault } from '@/lib/infra/logger';
import type { Actor } from '../actor';
import { findClinic } from '../clinics/find';
import { limitRate } from './limit-rate';

type Found = Clinic & { key: { id: string; name: string; role: Role; phi: boolean; hash: string; stale: boolean } };

const findKeys = hotStatement<Found>(`
  SELECT clinics.*, json_build_object(
    'id', k.id, 'name', k.name, 'role', k.role, 'phi', k.phi, 'hash', k.hash,
    'stale', k.last_used_at IS NULL OR k.last_used_at < now() - interval '1 minute') AS key
  FROM api_keys k LEFT JOIN clinics ON clinics.id = k.clinic_id
  WHERE k.hash = ANY ($1) AND k.revoked_at IS NULL`);

// Nothing is cached, so a revoked key is refused from the next request on. Sharing the query keeps that cheap.
const find = coalesce<string, { key: Found['key']; clinic: Clinic } | undefined>(async (waiters) => {
  const rows = await findKeys([...new Set(waiters.map(({ item }) => item))]);
  const stale = rows.filter(({ key }) => key.stale).map(({ key }) => key.id);
  if (stale.length > 0) {
    await pool
      .query('UPDATE api_keys SET last_used_at = now() WHERE id = ANY ($1)', [stale])
      .catch((error: unknown) => logFault(error, 'could not note the use of a key'));
  }
  const found = new Map(rows.map(({ key, ...clinic }) => [key.hash, { key, clinic }]));
  for (const { item, resolve } of waiters) resolve(found.get(item));
});

/** `wantedClinic` is an id or a uid. One that the key does not have is a 404, like one that does not exist. */
export async function authenticateKey(token: string, wantedClinic: string | undefined): Promise<Actor> {
  const found = await find(hashToken(token));
  if (!found) throw new ApiError('unauthenticated', 'This API key is unknown or has been revoked.');
  const { id, name, role, phi } = found.key;
  limitRate(id);
  const spansClinics = role === 'superadmin';
  const clinic = spansClinics || wantedClinic ? await findClinic(wantedClinic) : found.clinic;
  if (!clinic || (!spansClinics && clinic.id !== found.clinic.id)) throw notFound('clinic');
  return { type: 'key', id, label: name, role, phi, clinic };
}
