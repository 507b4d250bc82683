import { z } from 'zod';
import { operation } from '../operation';

export const getHealth = operation({
  method: 'GET',
  path: '/api/v1/health',
  tag: 'Health',
  summary: 'Answer 200 when events can be taken',
  permission: 'public',
  output: z.object({ status: z.literal('ok') }),
});
