import { z } from 'zod';
import { flag, pageOf, pageQuery, timestamp, uuid } from '../fields';
import { operation } from '../operation';

const tag = 'Alerts';

export const alert = z.object({
  id: uuid,
  kind: z.string(),
  title: z.string(),
  detail: z.string(),
  reasons: z.array(z.string()),
  subscription_id: uuid.nullable(),
  resolved_at: timestamp.nullable(),
  resolution: z.string().nullable().describe('How the incident ended'),
  created_at: timestamp,
});
export type Alert = z.output<typeof alert>;

export const listAlerts = operation({
  method: 'GET',
  path: '/api/v1/alerts',
  tag,
  summary: 'List alerts',
  permission: 'read',
  query: pageQuery.extend({ open: flag.optional() }),
  output: pageOf(alert),
});

const unread = { path: '/api/v1/alerts/unread', tag, permission: 'read' } as const;

export const countUnreadAlerts = operation({
  ...unread,
  method: 'GET',
  summary: 'Count the alerts that the caller has not read',
  output: z.object({ count: z.number(), read_at: timestamp.nullable() }),
});

export const markAlertsRead = operation({ ...unread, method: 'DELETE', summary: 'Mark every alert as read' });
