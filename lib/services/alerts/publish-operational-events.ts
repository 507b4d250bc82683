import { matchesType } from '@/lib/domain/matching/match-type';
import { prisma } from '@/lib/infra/database';
import type { OperationalEvent } from '@/lib/infra/generated/client';
import { findClinic } from '../clinics/find';
import { acceptEvents } from '../events/accept';
import { recipientsOf } from '../events/routing';

const STEP = 500;

async function publish(clinicId: string, rows: OperationalEvent[]): Promise<void> {
  const clinic = await findClinic(clinicId);
  if (!clinic) return;
  const patterns = (await recipientsOf(clinic)).flatMap(({ event_types }) => event_types);
  // Stored unasked, they would double the log of a clinic whose receiver is down.
  const events = rows
    .filter(({ event_type }) => matchesType(patterns, event_type))
    .map(({ event_type, event_id, data }) => ({ event_type, event_id, data: Buffer.from(JSON.stringify(data)) }));
  if (events.length > 0) await acceptEvents(clinic, events);
}

/** Hands what the triggers have noted to the pipeline. A row is removed only after its event has committed. */
export async function publishOperationalEvents(stopping: AbortSignal): Promise<void> {
  while (!stopping.aborted) {
    const rows = await prisma.operationalEvent.findMany({ orderBy: { id: 'asc' }, take: STEP });
    for (const clinicId of new Set(rows.map(({ clinic_id }) => clinic_id))) {
      const own = rows.filter(({ clinic_id }) => clinic_id === clinicId);
      await publish(clinicId, own);
      await prisma.operationalEvent.deleteMany({ where: { id: { in: own.map(({ id }) => id) } } });
    }
    if (rows.length < STEP) return;
  }
}
