import type { FailureCause } from '@/lib/contracts/failure-causes';
import type { Attempt, Disclosure, Subscription } from '@/lib/infra/generated/client';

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
