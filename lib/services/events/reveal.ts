import { prisma } from '@/lib/infra/database';
import type { Actor } from '../actor';
import { recordReveal } from '../audit/record-reveal';
import { dataOf, type Labels, labelsOf } from './content';
import { findEvent } from './find';
import { refuseRemoved } from './remove-content';

export async function revealEvent(
  actor: Actor,
  name: string,
  reason: string | undefined,
): Promise<Labels & { payload: string }> {
  const { id, content_removed } = await findEvent(actor, name);
  refuseRemoved({ content_removed });
  await recordReveal(actor, 'event', id, reason);
  const content = await prisma.eventContent.findUniqueOrThrow({ where: { id } });
  return { payload: dataOf(id, content.sealed_data).toString(), ...labelsOf(content) };
}
