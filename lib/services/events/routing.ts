import type { Interest } from '@/lib/domain/matching/match-event';
import { prisma } from '@/lib/infra/database';
import type { Clinic } from '@/lib/infra/generated/client';
import { scheduleOf, withFilterRules } from '../subscriptions/target';
import type { Keyed } from '../destinations/keys';

export interface Recipient extends Interest, Keyed {
  status: string;
  max_attempts: number;
}

const cache = new Map<string, { version: number; recipients: Promise<Recipient[]> }>();

async function load(clinicId: string): Promise<Recipient[]> {
  const rows = await prisma.subscription.findMany({
    where: { clinic_id: clinicId, deleted_at: null },
    omit: { sealed_secrets: true, sealed_credentials: true },
  });
  return rows.map((row) => ({ ...withFilterRules(row), max_attempts: scheduleOf(row).length + 1 }));
}

/** The clinic's subscriptions, never older than the clinic row that the request has just read. */
export function recipientsOf({ id, routing_version }: Clinic): Promise<Recipient[]> {
  const cached = cache.get(id);
  if (cached && cached.version >= routing_version) return cached.recipients;
  const recipients = load(id);
  cache.set(id, { version: routing_version, recipients });
  recipients.catch(() => cache.delete(id));
  return recipients;
}
