import { z } from 'zod';
import { operation } from '../operation';

export const getOpenApi = operation({
  method: 'GET',
  path: '/api/v1/openapi.json',
  tag: 'Reference',
  summary: 'Get this description of every API, as OpenAPI 3.1',
  permission: 'public',
  output: z.looseObject({ openapi: z.string() }),
});
