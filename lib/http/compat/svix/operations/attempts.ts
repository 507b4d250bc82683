import { z } from 'zod';
import { flag, text, timestamp, uuid } from '@/lib/contracts/fields';
import { operation } from '@/lib/contracts/operation';
import {
  APP,
  ENDPOINT,
  endpointParams,
  historyQuery,
  MESSAGE,
  messageParams,
  pageOf,
  pageQuery,
  withContent,
} from '../fields';
import { endpoint } from './endpoints';
import { message } from './messages';

/** A status is its place in this list. */
export const STATUS_TEXTS = ['success', 'pending', 'fail', 'sending', 'canceled'] as const;

const reading = { tag: 'Attempts', method: 'GET', permission: 'read' } as const;
const one = { ...reading, path: `${MESSAGE}/attempt/{attempt_id}`, params: messageParams.extend({ attempt_id: uuid }) };
const status = { status: z.int(), statusText: z.enum(STATUS_TEXTS) };
const progress = { ...status, nextAttempt: timestamp.nullable() };
const statusQuery = historyQuery.extend({
  status: z.coerce.number().int().min(0).max(4).optional(),
  expanded_statuses: flag.optional(),
});

export const attemptQuery = statusQuery.extend({
  status_code_class: z.coerce.number().int().min(0).max(500).multipleOf(100).optional(),
  with_msg: flag.optional(),
});

export const attempt = z.object({
  id: z.string(),
  msgId: z.string(),
  endpointId: z.string(),
  url: z.string(),
  response: z.string().describe('The text `{"withheld":true}` without a PHI key'),
  responseStatusCode: z.int(),
  responseDurationMs: z.int(),
  ...status,
  triggerType: z.int(),
  timestamp,
  msg: message.optional(),
});

export const listByEndpoint = operation({
  ...reading,
  path: `${APP}/attempt/endpoint/{endpoint_id}`,
  summary: "List an endpoint's attempts",
  params: endpointParams,
  query: attemptQuery,
  output: pageOf(attempt),
});

export const listByMessage = operation({
  ...reading,
  path: `${APP}/attempt/msg/{msg_id}`,
  summary: "List a message's attempts",
  params: messageParams,
  query: attemptQuery.extend({ endpoint_id: text(256).optional() }),
  output: pageOf(attempt),
});

export const listMessages = operation({
  ...reading,
  path: `${ENDPOINT}/msg`,
  summary: 'List the messages that went to an endpoint',
  params: endpointParams,
  query: statusQuery,
  output: pageOf(message.extend(progress)),
});

export const listDestinations = operation({
  ...reading,
  path: `${MESSAGE}/endpoint`,
  summary: 'List the endpoints that a message went to',
  params: messageParams,
  query: pageQuery.extend({ expanded_statuses: flag.optional() }),
  output: pageOf(endpoint.omit({ metadata: true }).extend(progress)),
});

export const get = operation({ ...one, summary: 'Get an attempt', query: z.object(withContent), output: attempt });

export const expunge = operation({
  ...one,
  method: 'DELETE',
  path: `${one.path}/content`,
  summary: "Delete an endpoint's reply",
  permission: 'manage',
});

export const resend = operation({
  tag: reading.tag,
  method: 'POST',
  path: `${MESSAGE}/endpoint/{endpoint_id}/resend`,
  summary: 'Make one more attempt, whatever the filters say',
  permission: 'triage',
  params: messageParams.extend(endpointParams.shape),
  status: 202,
  output: z.object({}),
});
