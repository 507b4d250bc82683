import type { Given } from '@/lib/contracts/operation';
import type { countErasure as operation } from '@/lib/contracts/operations/privacy';
import { prisma, transaction } from '@/lib/infra/database';
import { Prisma, type Task } from '@/lib/infra/generated/client';
import { lookupHash } from '@/lib/infra/keyed-hash';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { removeContent } from '../events/remove-content';
import { paginate } from '../paging';
import { startTask, type TaskStep } from '../tasks/start';
import { isOnHold, refuseOnHold } from './legal-hold';
import { receiptsOf, removeTraces } from './remove-traces';

type Counts = Given<typeof operation, 'output'>;
type Erasure = { subject_hash: string };

export function countErasure(actor: Actor, subject: string): Promise<Counts> {
  const hash = lookupHash('subject', actor.clinic.id, subject);
  return transaction(async (tx) => {
    const [counts] = await tx.$queryRaw<Counts[]>`
      WITH e AS (SELECT id FROM events WHERE subject_hash = ${hash}),
      d AS (SELECT id, due_at FROM deliveries WHERE event_id IN (SELECT id FROM e))
      SELECT (SELECT count(*)::int FROM event_contents JOIN e USING (id)) AS payloads,
        (SELECT count(*)::int FROM receipt_contents
          WHERE id = ANY (${receiptsOf(Prisma.sql`ARRAY(SELECT id FROM e)`)})) AS raw_requests,
        (SELECT count(*)::int FROM attempt_replies JOIN attempts USING (id)
          WHERE delivery_id IN (SELECT id FROM d)) AS replies,
        (SELECT count(due_at)::int FROM d) AS waiting_deliveries`;
    await recordAudit(tx, actor, { action: 'patient.counted', targetId: hash });
    return counts!;
  });
}

export async function startErasure(
  actor: Actor,
  { subject, reason }: { subject: string; reason: string },
): Promise<Task> {
  await refuseOnHold(prisma, actor.clinic.id);
  const erasure: Erasure = { subject_hash: lookupHash('subject', actor.clinic.id, subject) };
  const total = await prisma.event.count({ where: { ...erasure, content_removed: null } });
  return startTask(actor, 'erase_patient', erasure, total, {
    action: 'patient.erased',
    targetId: erasure.subject_hash,
    reason,
  });
}

export const erasureStep: TaskStep<Erasure> = async (tx, { clinic_id, cursor }, { subject_hash }) => {
  await refuseOnHold(tx, clinic_id);
  const { data, next_cursor } = await paginate({ limit: 500, cursor, order: 'asc' }, ({ after, ...order }) =>
    tx.event.findMany({ where: { subject_hash, AND: after }, ...order }),
  );
  await removeContent(
    tx,
    data.map(({ id }) => id),
    'erased',
  );
  return { done: data.filter(({ content_removed }) => !content_removed).length, skipped: 0, next_cursor };
};

/**
 * A request that was in flight during an erasure stores its reply afterwards, so recent erasures are gone over again.
 */
export async function finishErasures(): Promise<void> {
  const tasks = await prisma.task.findMany({
    where: { kind: 'erase_patient', status: 'finished', updated_at: { gt: new Date(Date.now() - 600_000) } },
  });
  for (const { params, clinic_id } of tasks) {
    const events = await prisma.event.findMany({
      where: { ...(params as Erasure), content_removed: 'erased' },
      select: { id: true },
    });
    await transaction(
      async (tx) =>
        (await isOnHold(tx, clinic_id)) ||
        removeTraces(
          tx,
          events.map(({ id }) => id),
        ),
    );
  }
}
