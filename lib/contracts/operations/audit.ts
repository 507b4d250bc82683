import { z } from 'zod';
import { pageOf, pageQuery, text, timeRange, timestamp, uuid } from '../fields';
import { operation } from '../operation';

export const listAudit = operation({
  method: 'GET',
  path: '/api/v1/audit',
  tag: 'Audit',
  summary: 'List audit rows',
  permission: 'manage',
  query: pageQuery.extend({
    action: text(100).optional().describe('Part of an action, such as `revealed`'),
    actor: text(254).optional().describe("Part of a user's email address or of a key's name"),
    target_id: text(100).optional(),
    ...timeRange,
  }),
  output: pageOf(
    z.object({
      id: uuid,
      actor_type: z.string(),
      actor_id: uuid.nullable(),
      actor_label: z.string(),
      action: z.string(),
      target_type: z.string(),
      target_id: z.string().nullable(),
      reason: z.string().nullable(),
      details: z.unknown(),
      ip: z.string().nullable(),
      created_at: timestamp,
    }),
  ),
});
