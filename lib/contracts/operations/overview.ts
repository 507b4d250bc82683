import { z } from 'zod';
import { choice, timestamp, uuid } from '../fields';
import { operation } from '../operation';

const cappedCount = z.object({ count: z.number(), capped: z.boolean().describe('There are more than `count`') });

const figures = z.object({
  succeeded: z.number().describe('Attempts'),
  failed: z.number().describe('Attempts'),
  dead_lettered: z.number().describe('Deliveries'),
  mean_duration_ms: z.number().nullable(),
  max_duration_ms: z.number().nullable(),
});

export const getOverview = operation({
  method: 'GET',
  path: '/api/v1/overview',
  tag: 'Overview',
  summary: 'Get delivery figures, the backlog and worker health',
  permission: 'read',
  query: z.object({
    range: choice(['1h', '24h', '7d', '30d']).default('24h'),
    subscription_id: uuid.optional().describe('Figures of one subscription, which are kept by the hour'),
  }),
  output: z.object({
    bucket_seconds: z.number(),
    series: z.array(figures.extend({ at: timestamp })),
    totals: figures.extend({ success_rate: z.number().nullable().describe('From 0 to 1') }),
    backlog: cappedCount.extend({ oldest_due_at: timestamp.nullable() }),
    dead_letters: cappedCount,
    subscriptions: z.object({ active: z.number(), paused: z.number(), disabled: z.number() }),
    workers: z.object({ live: z.number(), last_seen_at: timestamp.nullable() }),
    first_steps: z.object({ subscription: z.boolean(), test: z.boolean(), api_key: z.boolean(), event: z.boolean() }),
  }),
});
