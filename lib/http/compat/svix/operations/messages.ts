import { z } from 'zod';
import { eventTypeName, label, timestamp, uid } from '@/lib/contracts/fields';
import { operation } from '@/lib/contracts/operation';
import {
  APP,
  appParams,
  channels,
  ENDPOINT,
  endpointParams,
  historyQuery,
  MESSAGE,
  messageParams,
  pageOf,
  withContent,
} from '../fields';
import { appInput } from './apps';

const all = { tag: 'Messages', path: `${APP}/msg`, params: appParams };
const one = { ...all, path: MESSAGE, params: messageParams };
const names = z.array(z.string()).nullable();

export const messageInput = z.object({
  eventType: eventTypeName,
  payload: z.looseObject({}).describe('It reaches endpoints exactly as written. `data` is another name for it'),
  eventId: uid.nullish().describe('A second message with the same one is a 409'),
  channels,
  tags: z.array(label).max(20).nullish(),
  application: appInput.nullish().describe('Creates the application if it is missing'),
  transformationsParams: z
    .object({
      rawPayload: z.string().optional().describe('Sent in place of `payload`'),
      headers: z.record(z.string(), z.string()).nullish().describe('Only `content-type` is used'),
    })
    .nullish(),
});

export const message = z.object({
  id: z.string(),
  eventType: z.string(),
  eventId: z.string().nullable(),
  payload: z
    .unknown()
    .describe('An object. `{"withheld": true}` without a PHI key, and `{"expired": true}` once it is gone'),
  channels: names,
  tags: names.describe('Null when the payload is not shown'),
  timestamp,
});

export const create = operation({
  ...all,
  method: 'POST',
  summary: 'Publish a message',
  permission: 'publish',
  query: z.object(withContent),
  body: messageInput,
  rawBody: true,
  status: 202,
  output: message,
});

export const list = operation({
  ...all,
  method: 'GET',
  summary: 'List messages',
  permission: 'read',
  query: historyQuery,
  output: pageOf(message),
});

export const get = operation({
  ...one,
  method: 'GET',
  summary: 'Get a message',
  permission: 'read',
  query: z.object(withContent),
  output: message,
});

export const expunge = operation({
  ...one,
  method: 'DELETE',
  path: `${MESSAGE}/content`,
  summary: "Delete a message's payload, and cancel what waits to send it",
  permission: 'manage',
});

export const sendExample = operation({
  tag: 'Endpoints',
  method: 'POST',
  path: `${ENDPOINT}/send-example`,
  summary: "Send an event type's example, marked as a test",
  permission: 'test',
  params: endpointParams,
  body: z.object({ eventType: eventTypeName, exampleIndex: z.int().min(0).nullish() }),
  output: message,
});
