import { isPolled } from '@/lib/contracts/source-schemes';
import { schemeOf } from '@/lib/domain/schemes';
import type { Scheme } from '@/lib/domain/schemes/scheme';
import { coalesce } from '@/lib/infra/coalesce';
import { hotStatement, prisma } from '@/lib/infra/database';
import { unsealJson } from '@/lib/infra/encryption';
import type { Clinic, Source } from '@/lib/infra/generated/client';
import { findClinic } from '../clinics/find';
import type { StoredSecrets } from '../subscriptions/target';

/** A source, ready to take events. */
export interface OpenSource {
  row: Source;
  clinic: Clinic;
  scheme: Scheme;
  secrets: StoredSecrets;
}

export function sourceSecretsOf(row: Source): StoredSecrets {
  return unsealJson('sources.sealed_secrets', row.id, row.sealed_secrets);
}

async function open(id: string): Promise<OpenSource | undefined> {
  const row = await prisma.source.findUniqueOrThrow({ where: { id } });
  const clinic = await findClinic(row.clinic_id);
  return clinic && { row, clinic, scheme: schemeOf(row), secrets: sourceSecretsOf(row) };
}

// Postgres gives a row a new xmin with every update.
const findVersions = hotStatement<{ id: string; version: string }>(`
  SELECT s.id, s.xmin::text || ' ' || (SELECT xmin::text FROM clinics WHERE id = s.clinic_id) AS version
  FROM sources s WHERE s.id = ANY ($1) AND s.deleted_at IS NULL`);

const opened = new Map<string, { version: string; source: OpenSource | undefined }>();

/** Each request checks that its source and clinic are unchanged, so a change holds from the next one on. */
export const openSource = coalesce<string, OpenSource | undefined>(async (waiters) => {
  const rows = await findVersions([...new Set(waiters.map(({ item }) => item))]);
  for (const { id, version } of rows) {
    if (opened.get(id)?.version !== version) opened.set(id, { version, source: await open(id) });
  }
  for (const { item, resolve } of waiters) {
    if (!rows.some(({ id }) => id === item)) opened.delete(item);
    resolve(opened.get(item)?.source);
  }
});

/** A source that is polled has no URL. */
export async function openHttpSource(id: string): Promise<OpenSource | undefined> {
  const source = await openSource(id);
  return source && isPolled(source.row.scheme) ? undefined : source;
}

/** The default clinic's oldest Canvas source, an active one before any other. */
export async function openCanvasSource(): Promise<OpenSource | undefined> {
  const row = await prisma.source.findFirst({
    where: { clinic_id: (await findClinic())!.id, scheme: 'canvas', deleted_at: null },
    orderBy: [{ is_active: 'desc' }, { id: 'asc' }],
    select: { id: true },
  });
  return row ? openSource(row.id) : undefined;
}
