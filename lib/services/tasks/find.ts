import { notFound } from '@/lib/contracts/api-error';
import type { PageQuery } from '@/lib/contracts/fields';
import { prisma } from '@/lib/infra/database';
import type { Task } from '@/lib/infra/generated/client';
import type { Actor } from '../actor';
import { type Page, paginate } from '../paging';

export async function findTask(actor: Actor, id: string): Promise<Task> {
  const task = await prisma.task.findFirst({ where: { id, clinic_id: actor.clinic.id } });
  if (!task) throw notFound('task');
  return task;
}

export function listTasks(actor: Actor, query: PageQuery): Promise<Page<Task>> {
  return paginate(query, ({ after, ...order }) =>
    prisma.task.findMany({ where: { clinic_id: actor.clinic.id, AND: after }, ...order }),
  );
}
