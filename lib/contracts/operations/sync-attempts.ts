import { z } from 'zod';
import { choice, eventTypeName, idParams, pageOf, pageQuery, timeRange, timestamp, uuid } from '../fields';
import { operation } from '../operation';

const tag = 'Write-back';
const all = '/api/v1/canvas-sync-attempts';

const SYNC_STATUSES = ['pending', 'succeeded', 'failed', 'abandoned'] as const;
export type SyncStatus = (typeof SYNC_STATUSES)[number];

const syncAttempt = z.object({
  id: uuid.describe('That of its delivery'),
  subscription_id: uuid,
  subscription_name: z.string(),
  event_id: uuid,
  idempotency_key: z.string().describe('Event name, target and intent. Its ids are masked like `target_resource_id`'),
  internal_event_name: z.string(),
  target_resource_type: z.string(),
  target_resource_id: z.string().describe('Masked, unless the caller may see content'),
  status: z.enum(SYNC_STATUSES).describe('`failed`: the server refused. `abandoned`: out of retries, or cancelled'),
  superseded: z.boolean().describe('A later write to the target has succeeded, so it cannot be retried'),
  attempts: z.number(),
  next_retry_at: timestamp.nullable(),
  canvas_response_status: z.number().nullable(),
  last_error: z.string().nullable(),
  created_at: timestamp,
  updated_at: timestamp,
});
export type SyncAttemptRow = z.input<typeof syncAttempt>;

const syncFilter = z.object({
  status: choice(SYNC_STATUSES).optional(),
  subscription_id: uuid.optional(),
  internal_event_name: eventTypeName.toLowerCase().optional(),
  ...timeRange,
});
export type SyncFilter = z.output<typeof syncFilter>;

export const listSyncAttempts = operation({
  method: 'GET',
  path: all,
  tag,
  summary: 'List the write-back ledger',
  permission: 'triage',
  query: pageQuery.extend(syncFilter.shape),
  output: pageOf(syncAttempt),
});

export const getSyncAttempt = operation({
  method: 'GET',
  path: `${all}/{id}`,
  tag,
  summary: 'Get a write-back. A superadmin who gives X-Reveal-Reason sees its target',
  permission: 'triage',
  params: idParams,
  output: syncAttempt,
});

export const retrySyncAttempt = operation({
  method: 'POST',
  path: `${all}/{id}/retry`,
  tag,
  summary: 'Retry a failed or abandoned write-back',
  permission: 'operate',
  params: idParams,
  status: 202,
  output: syncAttempt,
});

const round = z.object({
  processed: z.number().describe('Deliveries in the round, at most 1,000'),
  succeeded: z.number(),
  failed: z.number().describe('Ended as dead letters'),
  skipped: z.number().describe('Repeated, superseded or cancelled'),
  pending: z.number().describe('Still waiting: for a retry, for their turn, or for an answer after 10 seconds'),
});
export type Round = z.output<typeof round>;

export const tickOutbox = operation({
  method: 'POST',
  path: '/api/v1/admin/outbox/tick',
  tag,
  summary: "Send the clinic's due deliveries now, and count the results",
  permission: 'operate',
  output: round,
});

export const tickSync = operation({
  method: 'POST',
  path: '/api/v1/admin/canvas-sync/tick',
  tag,
  summary: "Try the clinic's pending write-backs now, and count the results",
  permission: 'operate',
  output: round,
});
