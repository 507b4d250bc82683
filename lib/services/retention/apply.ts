import { prisma, transaction, type Transaction } from '@/lib/infra/database';
import type { Clinic } from '@/lib/infra/generated/client';
import { logFault } from '@/lib/infra/logger';
import { SYSTEM } from '../actor';
import { raiseAlert, resolveAlert } from '../alerts/raise';
import { purgeAudit } from '../audit/purge';
import { recordAudit } from '../audit/record';
import { isOnHold } from '../privacy/legal-hold';
import { purgeEvents } from './purge-events';
import { daysAgo, RECORD_PURGES } from './purge-records';

async function reportSpared(clinic_id: string, spared: number): Promise<void> {
  const incident = { clinic_id, kind: 'retention_held_back' };
  await transaction((tx) =>
    spared === 0
      ? resolveAlert(tx, incident, 'Nothing is kept past its time any more.')
      : raiseAlert(tx, {
          ...incident,
          title: 'Events are kept past their retention period',
          detail: `${spared} of them have a delivery that still waits, or a dead letter that nobody has dismissed. They are purged once those are delivered or dismissed.`,
        }),
  );
}

/** Runs one batch in a transaction. It gives undefined once the worker is stopping or a hold has been set. */
type InBatch = <T>(work: (tx: Transaction) => Promise<T>) => Promise<T | undefined>;

async function purgeAllEvents({ id, content_days, log_days }: Clinic, inBatch: InBatch): Promise<number> {
  const before = { content: daysAgo(content_days), log: daysAgo(log_days) };
  let [purged, spared] = [0, 0];
  let cursor: string | undefined;
  do {
    const done = await inBatch((tx) => purgeEvents(tx, id, before, cursor));
    if (!done) return purged;
    purged += done.purged;
    spared += done.spared;
    cursor = done.next_cursor ?? undefined;
  } while (cursor);
  await reportSpared(id, spared);
  return purged;
}

async function untilNoneLeft(purgeBatch: () => Promise<number | undefined>): Promise<number> {
  let total = 0;
  for (let rows = await purgeBatch(); rows; rows = await purgeBatch()) total += rows;
  return total;
}

async function purgeClinic(clinic: Clinic, stopping: AbortSignal): Promise<void> {
  const { id } = clinic;
  const inBatch: InBatch = async (work) =>
    stopping.aborted ? undefined : transaction(async (tx) => ((await isOnHold(tx, id)) ? undefined : work(tx)));

  const all: Record<string, number> = { events: await purgeAllEvents(clinic, inBatch) };
  for (const [name, purge] of Object.entries(RECORD_PURGES)) {
    all[name] = await untilNoneLeft(() => inBatch((tx) => purge(tx, clinic)));
  }
  await untilNoneLeft(() => inBatch((tx) => purgeAudit(tx, id, daysAgo(clinic.audit_days))));

  const counts = Object.fromEntries(Object.entries(all).filter(([, rows]) => rows > 0));
  if (Object.keys(counts).every((name) => name === 'statistics')) return;
  await transaction((tx) =>
    recordAudit(tx, SYSTEM, { action: 'clinic.purged', targetId: id, clinicId: id, details: counts }),
  );
}

/** Removes what each clinic no longer keeps, in short transactions that hold up no intake. */
export async function applyRetention(stopping: AbortSignal): Promise<void> {
  const clinics = await prisma.clinic.findMany();
  for (const clinic of clinics.filter(({ legal_hold }) => !legal_hold)) {
    await purgeClinic(clinic, stopping).catch((error: unknown) =>
      logFault(error, 'retention failed', { clinic_id: clinic.id }),
    );
  }
  // The installation's own audit rows concern every clinic.
  if (clinics.some(({ legal_hold }) => legal_hold)) return;
  const before = daysAgo(Math.max(...clinics.map(({ audit_days }) => audit_days)));
  await untilNoneLeft(async () => (stopping.aborted ? 0 : transaction((tx) => purgeAudit(tx, null, before))));
}
