import type { FailureCause } from '@/lib/contracts/failure-causes';
import type { Transaction } from '@/lib/infra/database';
import type { Attempt, Disclosure, Prisma, Subscription } from '@/lib/infra/generated/client';
import { newId } from '@/lib/infra/new-id';
import type { Actor } from '../actor';

export type SentDisclosure = Pick<Disclosure, 'subject_hash' | 'event_id' | 'event_type'> & { to: Subscription };

// With no answer, only these causes leave open that the request was read.
const MAY_HAVE_ARRIVED: (string | null)[] = ['timeout', 'reset', 'network'] satisfies FailureCause[];

/** What an attempt adds to its patient's accounting, if anything. The engine stores it with the attempt. */
export function disclosureOf(
  to: Subscription,
  { subject_hash, event_id, event_type }: { subject_hash: string | null; event_id: string; event_type: string },
  attempt: Attempt,
): SentDisclosure | null {
  const left = attempt.response_code !== null || MAY_HAVE_ARRIVED.includes(attempt.cause);
  return subject_hash && left ? { subject_hash, event_id, event_type, to } : null;
}

/** The events that each kind of revealed thing is about. */
export const EVENTS_OF = {
  event: async (_tx, id) => [id],
  reply: async (tx, id) => [
    (await tx.attempt.findUniqueOrThrow({ where: { id }, include: { delivery: true } })).delivery.event_id,
  ],
  receipt: async (tx, id) => {
    const first = (await tx.receipt.findUniqueOrThrow({ where: { id } })).reprocessed_from ?? id;
    const looks = await tx.receipt.findMany({ where: { OR: [{ id: first }, { reprocessed_from: first }] } });
    return looks.flatMap(({ event_ids }) => event_ids);
  },
  disclosures: async () => [],
} satisfies Record<string, (tx: Transaction, id: string) => Promise<string[]>>;

export async function recordRevealed(
  tx: Transaction,
  actor: Actor,
  eventIds: string[],
  purpose: string | undefined,
): Promise<void> {
  const events = await tx.event.findMany({ where: { id: { in: eventIds }, subject_hash: { not: null } } });
  const data = events.map(
    ({ id: event_id, clinic_id, event_type, subject_hash }): Prisma.DisclosureCreateManyInput => ({
      ...{ id: newId(), clinic_id, event_id, event_type, subject_hash: subject_hash! },
      ...{ kind: 'revealed', recipient: actor.label, phi: 'full', purpose },
    }),
  );
  await tx.disclosure.createMany({ data });
}
