import { z } from 'zod';
import { choice, oneOf, pageOf, pageQuery, text, timestamp, uuid } from '../fields';
import { operation } from '../operation';
import { USER_ROLES } from '../permissions';

export const userInput = z.object({
  email: text(254)
    .toLowerCase()
    .regex(/^[^\s@]+@[^\s@]+$/, 'Must be an email address'),
  password: z.string().min(12, 'Must be at least 12 characters').max(1024),
  role: choice(USER_ROLES),
});

const user = z.object({
  id: uuid,
  email: z.string(),
  role: oneOf(USER_ROLES),
  last_sign_in_at: timestamp.nullable(),
  created_at: timestamp,
});

export const listUsers = operation({
  method: 'GET',
  path: '/api/v1/users',
  tag: 'Users',
  summary: 'List users',
  permission: 'manage',
  query: pageQuery,
  output: pageOf(user),
});

export const setUp = operation({
  method: 'POST',
  path: '/api/v1/setup',
  tag: 'Users',
  summary: 'Make the first superadmin, with the token of the set-up link',
  permission: 'public',
  body: userInput.omit({ role: true }).extend({ token: z.string().max(200) }),
  status: 201,
  output: user,
});
