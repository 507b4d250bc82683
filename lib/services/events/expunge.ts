import { transaction } from '@/lib/infra/database';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { refuseOnHold } from '../privacy/legal-hold';
import { findEvent } from './find';
import { removeContent } from './remove-content';

export async function expungeEvent(actor: Actor, name: string): Promise<void> {
  const { id } = await findEvent(actor, name);
  await transaction(async (tx) => {
    await refuseOnHold(tx, actor.clinic.id);
    await removeContent(tx, [id], 'expunged');
    await recordAudit(tx, actor, { action: 'event.expunged', targetId: id });
  });
}
