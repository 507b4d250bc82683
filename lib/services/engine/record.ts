import { coalesce } from '@/lib/infra/coalesce';
import { pool } from '@/lib/infra/database';
import { seal } from '@/lib/infra/encryption';
import type { Attempt } from '@/lib/infra/generated/client';
import { newId } from '@/lib/infra/new-id';
import { PackedBytes } from '@/lib/infra/packed-bytes';
import { rowsParameter } from '@/lib/infra/rows-parameter';
import type { Target } from '../subscriptions/target';
import type { Verdict } from './judge';
import type { Outcome } from './send';

export function attemptOf(target: Target, deliveryId: string, manual: boolean, outcome: Outcome): Attempt {
  const { answer, failure } = outcome;
  return {
    id: newId(),
    delivery_id: deliveryId,
    subscription_id: target.row.id,
    url: target.row.endpoint_url,
    trigger: manual ? 'manual' : 'scheduled',
    success: !failure,
    response_code: answer?.status ?? null,
    duration_ms: outcome.durationMs,
    error: failure?.error ?? null,
    cause: failure?.cause ?? null,
    response_size: answer?.body.length ?? 0,
    response_truncated: answer?.truncated ?? false,
    created_at: outcome.startedAt,
  };
}

export function sealReply(attemptId: string, { answer }: Outcome): Buffer<ArrayBuffer> | null {
  return answer?.body.length ? seal('attempt_replies.sealed_body', attemptId, answer.body) : null;
}

export interface Result extends Attempt, Verdict {
  /** The delivery's attempt count before this one. If it has moved on, another worker has been there. */
  attempts_before: number;
  /** Dead letters in a row, as of this result. */
  consecutive_failures: number;
}

const results = rowsParameter<Result & { position: number; reply: ReturnType<PackedBytes['add']> }>({
  id: 'uuid',
  delivery_id: 'uuid',
  subscription_id: 'uuid',
  url: 'text',
  trigger: 'text',
  success: 'boolean',
  response_code: 'int',
  duration_ms: 'int',
  error: 'text',
  cause: 'text',
  response_size: 'int',
  response_truncated: 'boolean',
  created_at: 'timestamptz',
  status: 'text',
  wait: 'float8',
  max_attempts: 'int',
  attempts_before: 'int',
  consecutive_failures: 'int',
  position: 'int',
  reply: 'int[]',
});

// `r` keeps only attempts that are new, so a round whose commit was never acknowledged can safely run again.
const RECORD = `
  WITH given AS (SELECT * FROM ${results.from('$1', 'given')}),
  logged AS (
    INSERT INTO attempts (id, delivery_id, subscription_id, url, trigger, success, response_code, duration_ms, error,
      cause, response_size, response_truncated, created_at)
    SELECT id, delivery_id, subscription_id, url, trigger, success, response_code, duration_ms, error,
      cause, response_size, response_truncated, created_at
    FROM given ON CONFLICT DO NOTHING RETURNING id),
  r AS (SELECT * FROM given WHERE (id IN (SELECT id FROM logged)) IS TRUE),
  replies AS (
    INSERT INTO attempt_replies (id, sealed_body)
    SELECT id, substring($2::bytea FROM reply[1] FOR reply[2]) FROM r WHERE response_size > 0),
  settled AS (
    UPDATE deliveries d SET status = r.status, due_at = now() + r.wait * interval '1 second',
      attempt_count = d.attempt_count + 1, max_attempts = r.max_attempts, last_response_code = r.response_code,
      last_error = r.error, last_cause = r.cause, updated_at = now(),
      delivered_at = CASE WHEN r.success THEN now() ELSE d.delivered_at END
    FROM r
    WHERE d.id = r.delivery_id AND (r.success OR (d.status IN ('pending', 'failed') AND d.attempt_count = r.attempts_before)))
  UPDATE subscription_health h SET total_deliveries = total_deliveries + t.ended,
    failed_deliveries = failed_deliveries + t.dead, last_delivery_at = now(), last_error = t.error,
    last_success_at = CASE WHEN t.any_success THEN now() ELSE last_success_at END,
    consecutive_failures = CASE WHEN (SELECT status FROM subscriptions WHERE id = h.id) = 'active' THEN t.run ELSE 0 END
  FROM (
    SELECT subscription_id, count(*) FILTER (WHERE status <> 'failed') AS ended,
      count(*) FILTER (WHERE status = 'dead_letter') AS dead, bool_or(success) AS any_success,
      (array_agg(error ORDER BY position DESC))[1] AS error,
      (array_agg(consecutive_failures ORDER BY position DESC))[1] AS run
    FROM r GROUP BY 1) t
  WHERE h.id = t.subscription_id`;

/** Stores an attempt and what it made of its delivery. Results of all subscriptions share a commit. */
export const record = coalesce<{ result: Result; reply: Buffer | null }, void>(
  async (waiters) => {
    const replies = new PackedBytes();
    const rows = waiters.map(({ item }, position) => ({ ...item.result, position, reply: replies.add(item.reply) }));
    await pool.query(RECORD, [results.value(rows), replies.toBuffer()]);
    for (const { resolve } of waiters) resolve();
  },
  { share: ({ reply }) => 0.001 + (reply?.length ?? 0) / 8e6, lingerMs: 10 },
);
