import { z } from 'zod';

export const encryptionKeySetting = z
  .string()
  .regex(/^[\w+/-]{43}=?$/, 'must be 32 bytes in base64, as `openssl rand -base64 32` prints')
  .transform((value) => Buffer.from(value, 'base64'));

export const securitySettings = {
  CAREHOOK_PREVIOUS_ENCRYPTION_KEYS: z
    .string()
    .default('')
    .transform((value) => value.split(/[\s,]+/).filter(Boolean))
    .pipe(z.array(encryptionKeySetting))
    .describe('Comma-separated older keys, kept until a rotation says that they may go'),
  CAREHOOK_OIDC_ISSUER: z
    .string()
    .regex(
      /^(https:\/\/[^\s/]+|http:\/\/(127\.0\.0\.1|localhost)(:\d+)?)(\/\S*)?$/i,
      'must be an https URL such as https://login.clinic.example',
    )
    .transform((value) => value.replace(/\/*(\.well-known\/openid-configuration)?$/, ''))
    .optional()
    .describe('The OpenID Connect provider for single sign-on'),
  CAREHOOK_OIDC_CLIENT_ID: z.string().optional().describe("Carehook's client id at the provider"),
  CAREHOOK_OIDC_CLIENT_SECRET: z.string().optional().describe("Carehook's client secret at the provider"),
  CAREHOOK_OIDC_NAME: z.string().default('single sign-on').describe("The provider's name on the sign-in button"),
  CAREHOOK_OIDC_TRUST_EMAIL: z
    .stringbool('must be true or false')
    .default(false)
    .describe('Take an email address from a provider that sends no `email_verified` claim'),
};

const TOGETHER = ['CAREHOOK_OIDC_ISSUER', 'CAREHOOK_OIDC_CLIENT_ID', 'CAREHOOK_OIDC_CLIENT_SECRET'] as const;

export function checkSingleSignOn(given: Record<string, unknown>, context: z.RefinementCtx): void {
  const present = TOGETHER.find((name) => given[name]);
  for (const name of present ? TOGETHER : []) {
    if (!given[name]) context.addIssue({ code: 'custom', path: [name], message: `must be set along with ${present}` });
  }
}
