import { z } from 'zod';
import { pageOf } from '../fields';
import { operation } from '../operation';

export const listEventTypes = operation({
  method: 'GET',
  path: '/api/v1/event-types',
  tag: 'Event types',
  summary: 'List every event type, on one page',
  permission: 'read',
  output: pageOf(z.object({ name: z.string(), group: z.string(), subject_path: z.string().nullable() })),
});
