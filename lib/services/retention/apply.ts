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

async function purgeClinic(clinic: Clinic, stopping: AbortSignal): Promise<void> {
  const { id } = clinic;
  /** Undefined once the worker is stopping or a hold has been set. */
  const batch = async <T>(work: (tx: Transaction) => Promise<T>): Promise<T | undefined> =>
    stopping.aborted ? undefined : transaction(async (tx) => ((await isOnHold(tx, id)) ? undefined : work(tx)));

  const counts: Record<string, number> = {};
  const count = (name: string, rows = 0): number =>
    rows > 0 && (counts[name] = (counts[name] ?? 0) + rows) ? rows : 0;
  const before = { content: daysAgo(clinic.content_days), log: daysAgo(clinic.log_days) };
  for (let cursor: string | undefined, spared = 0; ;) {
    const done = await batch((tx) => purgeEvents(tx, id, before, cursor));
    if (!done) break;
    count('events', done.purged);
    spared += done.spared;
    if (!done.next_cursor) {
      await reportSpared(id, spared);
      break;
    }
    cursor = done.next_cursor;
  }
  for (const [name, purge] of Object.entries(RECORD_PURGES)) {
    while (count(name, await batch((tx) => purge(tx, clinic))) > 0);
  }
  while (await batch(() => purgeAudit(id, daysAgo(clinic.audit_days))));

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
  while (!stopping.aborted && (await purgeAudit(null, before)) > 0);
}
