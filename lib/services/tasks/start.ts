import { addJob } from '@/lib/infra/add-job';
import { transaction, type Transaction } from '@/lib/infra/database';
import type { Task } from '@/lib/infra/generated/client';
import { newId } from '@/lib/infra/new-id';
import type { Actor } from '../actor';
import { type AuditEntry, recordAudit } from '../audit/record';

export type TaskKind = 'replay' | 'erase_patient' | 'retry_dead_letters' | 'dismiss_dead_letters';

/** One batch of a task. It commits together with the task's progress, so a restart neither skips nor repeats it. */
export type TaskStep<Params> = (
  tx: Transaction,
  task: { clinic_id: string; cursor: string | undefined; created_at: Date },
  params: Params,
) => Promise<{ done: number; skipped: number; note?: string; next_cursor: string | null }>;

export function startTask(
  actor: Actor,
  kind: TaskKind,
  params: object,
  total: number,
  audit: AuditEntry,
): Promise<Task> {
  return transaction(async (tx) => {
    const task = await tx.task.create({ data: { id: newId(), clinic_id: actor.clinic.id, kind, params, total } });
    await addJob(tx, 'run_task', { id: task.id });
    await recordAudit(tx, actor, { ...audit, details: { ...audit.details, task_id: task.id, total } });
    return task;
  });
}
