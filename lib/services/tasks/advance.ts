import { ApiError } from '@/lib/contracts/api-error';
import { prisma, transaction } from '@/lib/infra/database';
import { triageStep } from '../dead-letters/triage';
import { erasureStep } from '../privacy/erase';
import { replayStep } from '../subscriptions/replay';
import type { TaskKind, TaskStep } from './start';

const steps: Record<TaskKind, TaskStep<never>> = {
  replay: replayStep,
  erase_patient: erasureStep,
  retry_dead_letters: triageStep('retry'),
  dismiss_dead_letters: triageStep('dismiss'),
};

/** Runs one step of a task and says whether more are left. A refusal ends the task; any other fault is thrown. */
export async function advanceTask(id: string): Promise<boolean> {
  try {
    return await transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM tasks WHERE id = ${id}::uuid FOR UPDATE`;
      const { status, kind, clinic_id, cursor, params, created_at } = await tx.task.findUniqueOrThrow({
        where: { id },
      });
      if (status !== 'running') return false;
      const { done, skipped, note, next_cursor } = await steps[kind as TaskKind](
        tx,
        { clinic_id, cursor: cursor ?? undefined, created_at },
        params as never,
      );
      await tx.task.update({
        where: { id },
        data: {
          done: { increment: done },
          skipped: { increment: skipped },
          note,
          cursor: next_cursor,
          status: next_cursor ? 'running' : 'finished',
        },
      });
      return next_cursor !== null;
    });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    await prisma.task.update({ where: { id }, data: { status: 'failed', error: error.message } });
    return false;
  }
}
