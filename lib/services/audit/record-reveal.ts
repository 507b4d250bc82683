import { invalid } from '@/lib/contracts/api-error';
import { transaction } from '@/lib/infra/database';
import { newId } from '@/lib/infra/new-id';
import { type Actor, authorise } from '../actor';
import { recordAudit } from './record';

export interface Revealed {
  /** The id of the event, attempt or receipt that is read. */
  targetId: string;
  /** The events whose content it holds, for the accounting of disclosures. */
  events: { id: string; event_type: string; subject_hash: string | null }[];
}

/** The one gate in front of content: it authorises the read and commits its audit rows. Decrypt only after it. */
export async function recordReveal(
  actor: Actor,
  what: 'event' | 'reply' | 'receipt',
  items: Revealed[],
  reason: string | undefined,
): Promise<void> {
  authorise(actor, 'reveal');
  if (actor.type === 'user' && !reason) throw invalid('reason', 'Say why you need to see this');
  const disclosures = items
    .flatMap(({ events }) => events)
    .flatMap(({ id, event_type, subject_hash }) => (subject_hash ? [{ event_id: id, event_type, subject_hash }] : []))
    .map((event) => ({
      ...event,
      id: newId(),
      clinic_id: actor.clinic.id,
      kind: 'reveal',
      recipient: actor.label,
      phi: 'full',
      purpose: reason,
    }));
  await transaction(async (tx) => {
    await tx.disclosure.createMany({ data: disclosures });
    for (const { targetId } of items) await recordAudit(tx, actor, { action: `${what}.revealed`, targetId, reason });
  });
}
