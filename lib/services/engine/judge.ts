import { retryDelaySeconds } from '@/lib/domain/retry';
import { liveSecrets, scheduleOf, type Target } from '../subscriptions/target';
import type { Claimed } from './claim';
import type { Outcome } from './send';

export interface Verdict {
  status: 'success' | 'failed' | 'dead_letter';
  /** Seconds until the next attempt, when the status is `failed`. */
  wait: number | null;
  max_attempts: number;
}

export function isGone(target: Target, outcome: Outcome): boolean {
  return outcome.answer?.status === 410 && Boolean(target.profile.disablesOnGone);
}

/** What an attempt makes of its delivery. A manual retry starts the schedule over. */
export function judge(target: Target, delivery: Claimed, outcome: Outcome): Verdict {
  const schedule = scheduleOf(target.row);
  const start = delivery.retried_at_count ?? 0;
  const made = delivery.attempt_count + 1;
  const max_attempts = Math.max(made, start + schedule.length + 1);
  if (!outcome.failure) return { status: 'success', wait: null, max_attempts };

  const wait = schedule[delivery.attempt_count - start];
  if (wait !== undefined && !isGone(target, outcome)) {
    return { status: 'failed', wait: retryDelaySeconds(wait, outcome.answer?.retryAfter, new Date()), max_attempts };
  }
  // A receiver that took the new secret early refuses the old signature, so a try is kept for after the window.
  if (!target.profile.signsWithEverySecret && liveSecrets(target.secrets).length > 1) {
    const windowEnd = Math.max(...target.secrets.previous.map(({ expires_at }) => expires_at));
    return { status: 'failed', wait: Math.min((windowEnd - Date.now()) / 1000 + 0.1, 60), max_attempts: made + 1 };
  }
  return { status: 'dead_letter', wait: null, max_attempts };
}
