import type { Interest } from '@/lib/domain/matching/match-event';
import { prisma } from '@/lib/infra/database';
import { cachedByClinic } from '../clinics/cached-by-clinic';
import type { Keyed } from '../destinations/keys';
import { scheduleOf, withFilterRules } from '../subscriptions/target';

export interface Recipient extends Interest, Keyed {
  status: string;
  max_attempts: number;
}

async function load(clinicId: string): Promise<Recipient[]> {
  const rows = await prisma.subscription.findMany({
    where: { clinic_id: clinicId, deleted_at: null },
    omit: { sealed_secrets: true, sealed_credentials: true },
  });
  return rows.map((row) => ({ ...withFilterRules(row), max_attempts: scheduleOf(row).length + 1 }));
}

/** The clinic's subscriptions. */
export const recipientsOf = cachedByClinic(load);
