import { z } from 'zod';
import { choice, oneOf, text, timestamp } from '../fields';
import { operation } from '../operation';

const POLICIES = ['optional', 'reveal', 'everyone'] as const;

const code = z.object({ code: text(40).describe("The app's six digits, or a recovery code") });
const recoveryCodes = z.object({ recovery_codes: z.array(z.string()).describe('Shown this once. Each works once') });
const own = { tag: 'Identity', permission: 'account' } as const;

export const getSignIn = operation({
  method: 'GET',
  path: '/api/v1/sign-in',
  tag: 'Identity',
  summary: 'Say what this browser has yet to do to be signed in',
  permission: 'public',
  output: z.object({
    step: z.enum(['password', 'code', 'enrol', 'done']),
    single_sign_on: z.string().nullable().describe("The provider's name, if there is one"),
  }),
});

export const giveCode = operation({
  method: 'POST',
  path: '/api/v1/sign-in/code',
  tag: 'Identity',
  summary: 'Finish a sign-in with the second factor',
  permission: 'public',
  body: code,
});

export const getSecondFactor = operation({
  ...own,
  method: 'GET',
  path: '/api/v1/me/second-factor',
  summary: "Get the state of one's own second factor",
  output: z.object({
    confirmed_at: timestamp.nullable(),
    recovery_codes_left: z.number(),
    has_password: z.boolean(),
    required: oneOf(POLICIES),
  }),
});

export const beginSecondFactor = operation({
  ...own,
  method: 'POST',
  path: '/api/v1/me/second-factor',
  summary: 'Get a secret for an authenticator app',
  body: z.object({ current_password: z.string().max(1024).default('').describe('Unless the account has none') }),
  output: z.object({ secret: z.string(), uri: z.string() }),
});

export const confirmSecondFactor = operation({
  ...own,
  method: 'POST',
  path: '/api/v1/me/second-factor/confirm',
  summary: "Turn the second factor on with the app's first code, which ends one's other sign-ins",
  body: code,
  output: recoveryCodes,
});

export const renewRecoveryCodes = operation({
  ...own,
  method: 'POST',
  path: '/api/v1/me/second-factor/recovery-codes',
  summary: "Replace one's recovery codes",
  body: code,
  output: recoveryCodes,
});

export const removeSecondFactor = operation({
  ...own,
  method: 'POST',
  path: '/api/v1/me/second-factor/remove',
  summary: "Turn one's second factor off",
  body: code,
});

const policy = { tag: 'Security', permission: 'operate', path: '/api/v1/security/sign-in' } as const;
const signInPolicy = z.object({
  second_factor: oneOf(POLICIES),
  users: z.number().describe('Users who can sign in'),
  users_with_second_factor: z.number(),
  single_sign_on: z.object({ name: z.string(), issuer: z.string() }).nullable(),
  redirect_uri: z.string().describe('To register with an OpenID Connect provider'),
});

export const getSignInPolicy = operation({
  ...policy,
  method: 'GET',
  summary: 'Get the rules for signing in',
  output: signInPolicy,
});

export const setSignInPolicy = operation({
  ...policy,
  method: 'PUT',
  summary: 'Require a second factor of everyone, for revealing content, or of nobody',
  body: z.object({ second_factor: choice(POLICIES) }),
  output: signInPolicy,
});
