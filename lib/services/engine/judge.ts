import { retryDelaySeconds } from '@/lib/domain/retry';
import { headerOf } from '@/lib/infra/outbound/request';
import { liveSecrets, scheduleOf, type Target } from '../subscriptions/target';
import type { Claimed } from './claim';
import type { Outcome } from './send';

export interface Verdict {
  status: 'success' | 'failed' | 'dead_letter';
  /** Seconds until the next attempt, when the status is `failed`. */
  wait: number | null;
  max_attempts: number;
  /** A failed probe of an endpoint that is down, which takes no step of the schedule. */
  probe?: boolean;
}

export function isGone(target: Target, outcome: Outcome): boolean {
  return outcome.answer?.status === 410 && target.row.kind === 'webhook' && Boolean(target.profile.disablesOnGone);
}

/** What an attempt makes of its delivery. A manual retry starts the schedule over, while a resend is one try. */
function judge(target: Target, delivery: Claimed, outcome: Outcome, probe: boolean): Verdict {
  const start = (delivery.retried_at_count ?? 0) + delivery.probe_count;
  const isResend = delivery.retried_at_count !== null && delivery.max_attempts === start + 1;
  const schedule = isResend ? [] : scheduleOf(target.row);
  const made = delivery.attempt_count + 1;
  const max_attempts = Math.max(made, start + schedule.length + 1);
  if (!outcome.failure) return { status: 'success', wait: null, max_attempts };

  if (outcome.failure.permanent) return { status: 'dead_letter', wait: null, max_attempts };

  const wait = probe ? 0 : schedule[delivery.attempt_count - start];
  if (wait !== undefined && !isGone(target, outcome)) {
    const delay = retryDelaySeconds(wait, headerOf(outcome.answer, 'retry-after'), new Date());
    return { status: 'failed', wait: delay, max_attempts: max_attempts + Number(probe), probe };
  }
  // A receiver that took the new secret early refuses the old signature, so a try is kept for after the window.
  if (target.row.kind === 'webhook' && !target.profile.signsWithEverySecret && liveSecrets(target.secrets).length > 1) {
    const windowEnd = Math.max(...target.secrets.previous.map(({ expires_at }) => expires_at));
    return { status: 'failed', wait: Math.min((windowEnd - Date.now()) / 1000 + 0.1, 60), max_attempts: made + 1 };
  }
  return { status: 'dead_letter', wait: null, max_attempts };
}

/** A verdict for each delivery of a request. Those at the same step share one, so that a batch is retried whole. */
export function judgeAll(target: Target, deliveries: Claimed[], outcome: Outcome, probe: boolean): Verdict[] {
  if (deliveries.length === 1) return [judge(target, deliveries[0]!, outcome, probe)];
  const byStep = new Map<string, Verdict>();
  return deliveries.map((delivery) => {
    const step = `${delivery.attempt_count} ${delivery.retried_at_count} ${delivery.probe_count} ${delivery.max_attempts}`;
    if (!byStep.has(step)) byStep.set(step, judge(target, delivery, outcome, probe));
    return byStep.get(step)!;
  });
}
