import { z } from 'zod';
import { flag, text, uid } from '@/lib/contracts/fields';
import { operation } from '@/lib/contracts/operation';
import { APP, appParams, metadata, orderedQuery, pageOf, rate, times } from '../fields';

const all = { tag: 'Applications', path: '/api/v1/app' } as const;
const one = { ...all, path: APP, params: appParams };

export const appInput = z.object({ name: text(200), uid: uid.nullish(), metadata: metadata.nullish(), ...rate });

export const app = z.object({
  id: z.string(),
  name: z.string(),
  uid: z.string().nullable(),
  metadata: z.record(z.string(), z.string()),
  ...rate,
  ...times,
});

export const create = operation({
  ...all,
  method: 'POST',
  summary: "Create an application, which takes a superadmin; or get the key's own",
  permission: 'identified',
  query: z.object({ get_if_exists: flag.optional() }),
  body: appInput,
  status: 201,
  output: app,
});

export const list = operation({
  ...all,
  method: 'GET',
  summary: 'List applications',
  permission: 'identified',
  query: orderedQuery,
  output: pageOf(app),
});

export const get = operation({
  ...one,
  method: 'GET',
  summary: 'Get an application',
  permission: 'identified',
  output: app,
});

export const put = operation({
  ...one,
  method: 'PUT',
  summary: 'Replace an application, or create it (201)',
  permission: 'operate',
  body: appInput,
  output: app,
});

export const patch = operation({
  ...one,
  method: 'PATCH',
  summary: 'Change the given fields of an application',
  permission: 'operate',
  body: appInput.partial(),
  output: app,
});

export const remove = operation({
  ...one,
  method: 'DELETE',
  summary: 'Delete an application, with its endpoints and keys',
  permission: 'operate',
});

export const ping = operation({
  tag: 'Health',
  method: 'GET',
  path: '/api/v1/health/ping',
  summary: 'Answer without asking the database',
  permission: 'public',
});
